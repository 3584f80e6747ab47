"""What makes a model a picture: light, camera, floor, backdrop, finishes and parts."""
