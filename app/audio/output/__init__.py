"""The speaker, and the sources that can play through it: files, clips and the generator."""
