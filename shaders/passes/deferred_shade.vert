// A rectangle around one draw. A pixel's point is ray_start + depth * ray, relative to the eye.
void main()
{
  vec2 at = mix(push_rectangle.xy, push_rectangle.zw, corner);
  mat4 rows = transpose(frame.view_projection);
  mat3 unproject = inverse(transpose(mat3(rows[0].xyz, rows[1].xyz, -frame.backward.xyz)));
  ray = unproject * vec3(at * frame.eye.w, 1.0);
  ray_start = unproject * vec3(at - vec2(rows[0].w, rows[1].w), 0.0) * (1.0 - frame.eye.w);
  wanted = push_draw_number;
  gl_Position = vec4(at, 0.0, 1.0);
}
