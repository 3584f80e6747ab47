// What one facet reflects, with a tint and a film: the twin of those parts of `model/gloss.py`.
#include "tracing/bsdf/microfacet.glsl"
#include "tracing/bsdf/thin_film.glsl"

#define EDGE_COSINE (1.0 / 7.0)

// The depth of the dip below Schlick's curve that makes a metal reflect `edge` at EDGE_COSINE.
vec3 metal_dip(vec3 F0, vec3 edge)
{
  float rest = 1.0 - EDGE_COSINE;
  return (mix(F0, vec3(1.0), fifth_power(rest)) - edge) / (EDGE_COSINE * fifth_power(rest) * rest);
}

vec3 metal_fresnel(float cosine, vec3 F0, vec3 dip)
{
  float rise = fifth_power(1.0 - cosine);
  return clamp(mix(F0, vec3(1.0), rise) - dip * (cosine * rise * (1.0 - cosine)), 0.0, 1.0);
}

// The metal's index comes from its two colours (Gulbrandsen 2014).
vec3 filmed_metal_fresnel(float cosine, vec3 F0, vec3 dip, vec2 film)
{
  vec3 edge = metal_fresnel(EDGE_COSINE, F0, dip);
  vec3 r = min(F0, 0.999);
  vec3 n = mix((1.0 + sqrt(r)) / (1.0 - sqrt(r)), (1.0 - r) / (1.0 + r), edge);
  vec3 k2 = max(r * (n + 1.0) * (n + 1.0) - (n - 1.0) * (n - 1.0), 0.0) / (1.0 - r);
  vec3 wetted = ((n - film.y) * (n - film.y) + k2) / ((n + film.y) * (n + film.y) + k2);
  float inner = sqrt(max(1.0 - (1.0 - cosine * cosine) / (film.y * film.y), 0.0));
  return film_reflectance(cosine, film, n, sqrt(k2), metal_fresnel(inner, wetted, metal_dip(wetted, edge)));
}

// `F` is a dielectric's reflectance, or its mean. The tint has its full effect head on only.
vec3 tinted_fresnel(float F, float eta, vec3 tint)
{
  float F0 = dielectric_F0(eta);
  return mix(min(F0 * tint, 1.0), vec3(1.0), clamp((F - F0) / max(1.0 - F0, 1e-6), 0.0, 1.0));
}

vec3 boundary_fresnel(float cosine, float eta, vec3 tint, vec2 film)
{
#ifdef HAS_THIN_FILM
  if (film.x > FILM_THINNEST) {
    vec3 F = film_reflectance(cosine, film, vec3(eta), vec3(0.0), vec3(-1.0));
    float F0 = dielectric_F0(eta);
    vec3 headroom = clamp((1.0 - F) / max(1.0 - F0, 1e-6), 0.0, 1.0);
    return F0 > 1e-5 ? min(F * mix(vec3(1.0), tint, headroom), 1.0) : F;
  }
#endif
#ifdef HAS_SPECULAR_TINT
  return tinted_fresnel(dielectric_fresnel(cosine, eta), eta, tint);
#else
  return vec3(dielectric_fresnel(cosine, eta));
#endif
}

// Beer's law along the refracted ray, in a layer that lets `tint` through head on.
vec3 through_slab(float cosine, float eta, vec3 tint)
{
  float inner2 = max(1.0 - (1.0 - cosine * cosine) / (eta * eta), 1e-6);
  return pow(max(tint, 1e-20), vec3(inversesqrt(inner2)));
}

// A lobe's tint and film, whether or not its material has them.
vec3 tint_of(Lobe lobe)
{
#ifdef HAS_SPECULAR_TINT
  return max(lobe.specular_tint, 0.0);
#else
  return vec3(1.0);
#endif
}

vec2 film_of(Lobe lobe)
{
#ifdef HAS_THIN_FILM
  return vec2(lobe.film_thickness, mix(1.0, max(lobe.film_ior, 1e-3), smoothstep(0.0, 1.0, lobe.film_thickness)));
#else
  return vec2(0.0, 1.0);
#endif
}
