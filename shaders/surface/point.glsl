#include "surface/face_normal.glsl"

// The point being drawn, from the varyings.
Point this_point()
{
  Point point;
  point.from_eye = from_eye;
  point.position = from_eye + frame.eye.xyz;
#ifdef VERTEX_VIEW
  point.view = frame.eye.w > 0.0 ? normalize(to_eye) : frame.backward.xyz;
#else
  point.view = frame.eye.w > 0.0 ? -normalize(from_eye) : frame.backward.xyz;
#endif
  point.facing = float(gl_FrontFacing ? push_draw_state.y : -push_draw_state.y);
  float length2 = dot(world_normal, world_normal);
  point.normal = length2 > 1e-20 ? world_normal * (point.facing * inversesqrt(length2)) : point.view;
  vec3 across = face_normal_of(from_eye, point.normal);
  point.face_normal = dot(across, point.view) < 0.0 ? -across : across;
  return point;
}
