// The Normal and Depth passes.
#include "surface/point.glsl"

void main()
{
  Point point = this_point();
  Surface surface = material(point);
  if (opacity_of(surface.transparency) < 0.5) {
    discard;
  }
  vec3 normal = point.normal * 1e-6;
  for (int i = 0; i < SHADED_LOBES; i++) {
    normal += surface.lobes[i].weight * surface.lobes[i].normal;
  }
  out_color = vec4(normalize(normal), -dot(from_eye, frame.backward.xyz));
}
