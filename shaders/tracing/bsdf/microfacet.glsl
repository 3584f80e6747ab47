// GGX with Smith's height-correlated shadowing (Heitz 2014): the twin of `model/microfacet.py`.
// Directions are in the lobe's own frame, whose normal is +Z, and `alpha` is along X and Y.
#include "lib/brdf.glsl"
#include "lib/visible_normal.glsl"

#define LEAST_ALPHA 3e-4  // a mirror

float ggx_distribution(vec3 h, vec2 alpha)
{
  vec3 stretched = vec3(h.xy / alpha, h.z);
  float size = dot(stretched, stretched);
  return 1.0 / (PI * alpha.x * alpha.y * size * size);
}

// 1 + 2 Lambda
float ggx_stretch(vec3 w, vec2 alpha)
{
  vec2 across = w.xy * alpha;
  return sqrt(1.0 + dot(across, across) / max(w.z * w.z, 1e-12));
}

// What the facets of normal `h` send along `l`, times its cosine and before Fresnel's factor; and
// the pdf of `l` among visible normals. `jacobian` is that of h over l.
vec2 ggx_scatter(vec3 v, vec3 l, vec3 h, vec2 alpha, float jacobian)
{
  float seen = ggx_stretch(v, alpha);
  float facets = ggx_distribution(h, alpha) * max(dot(v, h), 0.0) / v.z * jacobian;
  return 2.0 * facets / vec2(seen + ggx_stretch(l, alpha), seen + 1.0);
}

// Unpolarised light on a smooth boundary. `eta` is the far side's index over the near side's.
float dielectric_fresnel(float cosine, float eta)
{
  float g = sqrt(max(eta * eta - 1.0 + cosine * cosine, 0.0));
  float across = (g - cosine) / max(g + cosine, 1e-9);
  float along = (cosine * (g + cosine) - 1.0) / max(cosine * (g - cosine) + 1.0, 1e-9);
  return g > 0.0 ? min(0.5 * across * across * (1.0 + along * along), 1.0) : 1.0;
}
