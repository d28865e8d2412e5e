"""What is measured on the spectrum, and what it is compared with."""
