"""The plots, built on pyqtgraph. They take plain data, and serve the screen and pictures alike."""
