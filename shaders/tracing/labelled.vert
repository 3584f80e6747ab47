// One triangle over the whole target, at the depth by which a mask marks its texels.
void main()
{
  screen = corner;
  gl_Position = vec4(corner, push_label, 1.0);
}
