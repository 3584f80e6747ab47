// A line, pulled toward the eye so that its own faces do not hide it.
void main()
{
  Instance it = instances.at[push_first + gl_InstanceID];
  vec3 origin = vec3(it.row_x.w, it.row_y.w, it.row_z.w) - frame.eye.xyz;
  vec3 relative = vertex_position * mat3(it.row_x.xyz, it.row_y.xyz, it.row_z.xyz) + origin;
  vec4 clip = frame.view_projection * vec4(relative, 1.0);
  clip.z -= 2.0 * push_bias.x * clip.w + push_bias.y * (clip.z + clip.w);
  gl_Position = clip;
}
