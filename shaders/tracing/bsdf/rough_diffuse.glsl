// A porous matte surface: the twin of `model/rough_diffuse.py`, which derives it.
#include "lib/constants.glsl"

#define POROUS_GRAZING (0.5 - 2.0 / (3.0 * PI))
#define POROUS_MEAN (2.0 / 3.0 - 28.0 / (15.0 * PI))

// What one bounce loses, over the roughness and the model's A.
float porous_loss(float cosine)
{
  float sine = sqrt(max(1.0 - cosine * cosine, 0.0));
  float tail = cosine * (1.0 + sine + sine * sine) / (1.0 + sine);
  return POROUS_GRAZING - sine * (acos(cosine) - sine * cosine + (tail - 1.0) * (2.0 / 3.0)) / PI;
}

// Its BRDF over Lambert's.
vec3 rough_diffuse_ratio(vec3 n, vec3 v, vec3 l, float roughness, vec3 color)
{
  float NoV = clamp(dot(n, v), 0.0, 1.0);
  float NoL = clamp(dot(n, l), 0.0, 1.0);
  float scale = 1.0 / (1.0 + roughness * POROUS_GRAZING);
  float s = dot(l, v) - NoL * NoV;
  float first = 1.0 + roughness * (s > 0.0 ? s / max(max(NoL, NoV), 1e-6) : s);
  float mean = scale * (1.0 + roughness * POROUS_MEAN);
  vec3 tint = color * color * mean / (1.0 - color * (1.0 - mean));
  float further = roughness * porous_loss(NoV) * porous_loss(NoL) / (POROUS_GRAZING - POROUS_MEAN);
  return scale * max(first + tint * further, 0.0);
}
