void main()
{
  int index = push_draw_state.x + gl_InstanceID;
  Instance it = instances.at[index];
  // Subtracting the eye first keeps objects far from the origin precise.
  vec3 origin = vec3(it.row_x.w, it.row_y.w, it.row_z.w) - frame.eye.xyz;
  vec3 x = it.row_x.xyz;
  vec3 y = it.row_y.xyz;
  vec3 z = it.row_z.xyz;
  vec3 relative = vertex_position * mat3(x, y, z) + origin;
  gl_Position = frame.view_projection * vec4(relative, 1.0);
#ifdef UNWRAPPED
  place = vertex_place;
  gl_Position = vec4(2.0 * (place + push_nudge.xy) - 1.0, push_nudge.z, 1.0);
#endif
#ifndef DEPTH_ONLY
  from_eye = relative;
#ifdef VERTEX_VIEW
  to_eye = -normalize(relative);
#endif
  // The cofactors are the inverse transpose but for a factor, and exist at zero scale too.
  vec3 turned = vertex_normal * mat3(cross(y, z), cross(z, x), cross(x, y));
  world_normal = turned * (float(push_draw_state.y) * inversesqrt(max(dot(turned, turned), 1e-36)));
  PASS_ATTRIBUTES
#endif
#ifdef USES_OBJECT
  instance_index = index;
  object_position = vertex_position;
#endif
}
