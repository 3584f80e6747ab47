// Fibres on a surface: the twin of `model/sheen.py`, which derives it.
#include "tracing/directions.glsl"

struct Sheen {
  mat3 frame;  // the view lies in its XZ plane
  vec2 shape;  // a and b
  vec3 albedo;
  float chance;  // that a diffuse ray is drawn from it
};

// `below` is the light that reaches the fibres, and becomes the light that gets through them.
Sheen sheen_of(Lobe lobe, vec3 n, vec3 view, inout vec3 below)
{
#ifdef HAS_COAT
  n = unit_or(mix(n, lobe.coat_normal, clamp(lobe.coat, 0.0, 1.0)), n);
#endif
  // Its table is the last square of `albedos`.
  vec2 size = vec2(textureSize(albedos, 0));
  vec2 at = 0.5 + sqrt(clamp(vec2(dot(n, view), lobe.sheen_roughness), 0.0, 1.0)) * (size.x - 1.0);
  vec3 fit = textureLod(albedos, (at + vec2(0.0, size.y - size.x)) / size, 0.0).xyz;
  vec3 side = unit_or(cross(n, view), basis_around(n)[1]);
  vec3 albedo = max(lobe.sheen, 0.0) * max(lobe.sheen_tint, 0.0) * fit.z;
  Sheen it;
  it.frame = mat3(cross(side, n), side, n);
  it.shape = fit.xy;
  it.albedo = below * albedo;
  it.chance = 0.0;
  below *= max(1.0 - largest(albedo), 0.0);
  return it;
}

// Adds the sheen to what the `rest` of the diffuse part gives for light from a direction.
vec4 with_sheen(vec4 rest, Sheen it, vec3 towards)
{
  vec3 l = towards * it.frame;
  vec3 mapped = vec3(it.shape.x * l.x + it.shape.y * l.z, it.shape.x * l.y, l.z);
  float stretch = it.shape.x / max(dot(mapped, mapped), 1e-9);
  float pdf = max(l.z, 0.0) * stretch * stretch / PI;
  return vec4(rest.rgb + it.albedo * pdf, mix(rest.w, pdf, it.chance));
}

vec3 sample_sheen(Sheen it, vec2 u)
{
  vec3 mapped = vec3(on_disc(u), sqrt(1.0 - u.x));
  return it.frame * normalize(vec3(mapped.x - it.shape.y * mapped.z, mapped.y, it.shape.x * mapped.z));
}
