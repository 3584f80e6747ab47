// The point that a pixel shows, and its material as one lobe.
#include "surface/point.glsl"
#include "surface/response.glsl"
#include "visibility/points.glsl"

void main()
{
  Point point = this_point();
  Surface surface = material(point);
#ifdef CUTOUT
  if (opacity_of(transmittance(surface, point.view)) < 0.5) {
    discard;
  }
#endif
  vec3 color = vec3(0.0);
  float metallic = 0.0;
  vec4 lie = vec4(point.normal, 1.0) * 1e-6;
  float gloss = 1e-6;
  for (int i = 0; i < SHADED_LOBES; i++) {
    Response r = respond(surface.lobes[i], point.view);
    float weight = surface.lobes[i].weight;
    color += weight * (r.albedo + r.F0 * (1.0 - r.albedo));
    metallic += weight * surface.lobes[i].metallic;
    weight *= r.F0.r + r.F0.g + r.F0.b;
    lie += weight * vec4(r.normal, r.roughness);
    gloss += weight;
  }
#ifdef BLANK
  color = vec3(0.0);
#endif
  out_color = packed_point(point.from_eye, point.normal);
  out_finish = clamp(vec4(color, metallic), 0.0, 1.0);
  out_normal = lie / gloss;
#ifdef WITH_GLOW
  out_glow = vec4(clamp(surface.emission, 0.0, 6e4), 0.0);
#endif
}
