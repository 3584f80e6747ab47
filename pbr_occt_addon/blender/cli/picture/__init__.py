"""What makes a model a picture: the view, the light, the backdrop and the files."""
