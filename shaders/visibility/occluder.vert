void main()
{
  gl_Position = push_projection * vec4(vertex_position, 1.0);
#ifdef IN_FRONT
  clip_depth = gl_Position.z;
  gl_Position.z = -0.9999;
#endif
}
