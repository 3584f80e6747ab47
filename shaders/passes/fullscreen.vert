// One triangle over the whole target, on the far plane. `screen` runs from -1 to 1.
void main()
{
  screen = corner;
  gl_Position = vec4(corner, 1.0, 1.0);
}
