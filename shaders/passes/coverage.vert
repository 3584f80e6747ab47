void main()
{
  gl_Position = vec4(2.0 * vertex_place - 1.0, 0.0, 1.0);
}
