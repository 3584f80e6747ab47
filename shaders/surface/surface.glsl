// What a material is given, and what it returns. Directions are unit vectors in world space.

#ifndef TRACED
#define VALUE(index) values.at[index]
#endif

struct Point {
  vec3 position;
  vec3 from_eye;  // position minus the camera's: precise far from the origin
  vec3 normal;  // interpolated, and turned to the side that the camera sees
  vec3 face_normal;  // the triangle's own, turned likewise
  vec3 view;  // towards the camera
  float facing;  // 1 on a front face, -1 on a back face
};

// `Lobe` is declared for each material, from the inputs in `sync/nodes/features/` that it uses.
struct Surface {
  Lobe lobes[LOBE_COUNT];
  vec3 emission;
  vec3 transparency;  // the share of what lies behind that passes untouched
  float occlusion;
};

float opacity_of(vec3 through)
{
  return clamp(1.0 - (through.r + through.g + through.b) / 3.0, 0.0, 1.0);
}
