// A GGX reflection with a normal and a roughness of its own, beside the base's.
#include "tracing/bsdf/microfacet.glsl"
#include "tracing/directions.glsl"

struct Gloss {
  mat3 frame;
  vec3 v;  // in that frame
  float alpha;
  vec3 weight;
  float eta;  // 0 where the weight has Fresnel's factor in it already
  vec3 albedo;
  float chance;  // that a specular ray is drawn from it
};

// A smooth or mapped normal may mirror the view into the surface. This is one that just does not.
vec3 reflecting_normal(vec3 n, vec3 v, vec3 face_normal)
{
  vec3 mirrored = reflect(-v, n);
  float lack = min(0.9 * dot(v, face_normal), 0.01) - dot(mirrored, face_normal);
  return lack > 0.0 || dot(n, v) <= 0.0 ? unit_or(v + unit_or(mirrored + face_normal * max(lack, 0.0), v), face_normal) : n;
}

vec3 view_in(mat3 frame, vec3 view)
{
  vec3 v = view * frame;
  return vec3(v.xy, clamp(v.z, 1e-4, 1.0));
}

// Adds the gloss to what the `rest` of the specular part gives for light from a direction.
vec4 with_gloss(vec4 rest, Gloss it, vec3 towards)
{
  vec3 l = towards * it.frame;
  vec3 h = unit_or(it.v + l, vec3(0.0, 0.0, 1.0));
  float cosine = clamp(dot(it.v, h), 1e-6, 1.0);
  vec2 scatter = l.z > 0.0 ? ggx_scatter(it.v, l, h, vec2(it.alpha), 0.25 / cosine) : vec2(0.0);
  float F = it.eta > 0.0 ? dielectric_fresnel(cosine, it.eta) : 1.0;
  return vec4(rest.rgb + it.weight * (F * scatter.x), mix(rest.w, scatter.y, it.chance));
}

vec3 sample_gloss(Gloss it, vec2 u)
{
  vec3 l = reflect(-it.v, ggx_visible_normal(it.v, vec2(it.alpha), u));
  return l.z > 0.0 ? it.frame * l : vec3(0.0);
}
