// The first pass of `render/passes/deferred.py`: which draw each pixel shows, and how it lies.
#ifdef HAS_SHADOWS
#include "surface/face_normal.glsl"
#endif

void main()
{
  float facing = float(gl_FrontFacing ? push_draw_state.y : -push_draw_state.y);
  float length2 = dot(world_normal, world_normal);
  vec3 normal = length2 > 1e-20 ? world_normal * inversesqrt(length2) : vec3(0.0, 0.0, 1.0);
  // The normal's length is the depth, and the sign of the draw's number is the side.
  out_color = vec4(normal * eye_depth, float(push_draw_state.z)) * facing;
#ifdef HAS_SHADOWS
  out_face = vec4(face_normal_of(from_eye, normal), 0.0);
#endif
}
