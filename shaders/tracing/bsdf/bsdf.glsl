// A lobe as Cycles's Principled BSDF layers it: metal, glass, and a dielectric over a diffuse base.
// It has a diffuse and a specular part, which are sampled and filtered apart.
#include "tracing/bsdf/microfacet.glsl"
#include "tracing/directions.glsl"
#include "tracing/tables.glsl"

struct Bsdf {
  vec3 normal;  // of the diffuse part
  mat3 frame;  // of the specular part
  vec3 v;  // in that frame
  vec2 alpha;
  vec3 diffuse;  // the albedo of each part
  vec3 specular;
  vec3 F0;  // of the metal
  vec3 metal;  // each reflection's weight, with its gain from further bounces
  vec3 dielectric;
  vec3 glass;
  vec3 glass_tint;
  float dielectric_eta;
  float glass_eta;
  bool is_two_sided;  // light from behind can reach the viewer
};

// A smooth or mapped normal may mirror the view into the surface. This is one that just does not.
vec3 reflecting_normal(vec3 n, vec3 v, vec3 face_normal)
{
  vec3 mirrored = reflect(-v, n);
  float lack = min(0.9 * dot(v, face_normal), 0.01) - dot(mirrored, face_normal);
  return lack > 0.0 || dot(n, v) <= 0.0 ? unit_or(v + unit_or(mirrored + face_normal * max(lack, 0.0), v), face_normal) : n;
}

// `facing` is negative on the inside, and `reach` is the length of the ray that arrived.
Bsdf bsdf_of(Lobe lobe, vec3 view, vec3 face_normal, float facing, float least_roughness, float reach)
{
  vec3 color = max(lobe.color, 0.0);
  float metallic = clamp(lobe.metallic, 0.0, 1.0);
  float glass = (1.0 - metallic) * clamp(lobe.transmission, 0.0, 1.0);
  float opaque = 1.0 - metallic - glass;
  float roughness = clamp(lobe.roughness, least_roughness, 1.0);
  float ior = max(lobe.ior, 1e-3);

  Bsdf it;
  it.normal = lobe.normal;
  it.frame = basis_around(reflecting_normal(lobe.normal, view, face_normal));
  it.v = view * it.frame;
  it.v.z = clamp(it.v.z, 1e-4, 1.0);
  it.alpha = vec2(max(roughness * roughness, LEAST_ALPHA));
  it.is_two_sided = glass > 0.0;

  // The specular level scales the reflectance head on, by way of another index.
  float root = min(sqrt(dielectric_F0(ior) * max(lobe.specular, 0.0)), 0.99) * (ior < 1.0 ? -1.0 : 1.0);
  it.dielectric_eta = (1.0 + root) / (1.0 - root);
  vec4 albedo = ggx_albedos(it.v.z, roughness, it.dielectric_eta);
  float mean = root * root + (1.0 - root * root) / 21.0;
  it.dielectric = multiple_scattering_gain(albedo.xy, vec3(mean)) * (root == 0.0 ? 0.0 : opaque);
  vec3 reflected = it.dielectric * albedo.z;
  it.diffuse = color * max(opaque - largest(reflected), 0.0);

  it.F0 = min(color, 1.0);
  it.metal = multiple_scattering_gain(albedo.xy, mix(it.F0, vec3(1.0), 1.0 / 21.0)) * metallic;
  it.specular = reflected + it.metal * albedo.x * mix(it.F0, vec3(1.0), fifth_power(1.0 - it.v.z));

  it.glass = it.glass_tint = vec3(0.0);
  it.glass_eta = 1.5;
#ifdef HAS_GLASS
  // Light crosses two faces of a solid, and takes half of the colour from each.
  it.glass_tint = sqrt(it.F0);
  it.glass_eta = facing < 0.0 ? 1.0 / ior : ior;
  it.glass_eta = abs(it.glass_eta - 1.0) < 1e-3 ? 1.001 : it.glass_eta;
  float kept = ggx_albedos(it.v.z, roughness, it.glass_eta).w;
  it.glass = multiple_scattering_gain(vec2(kept), it.glass_tint) * glass;
  it.specular += it.glass * kept * mix(it.glass_tint, vec3(1.0), dielectric_fresnel(it.v.z, it.glass_eta));
#endif
  return it;
}

bool is_mirror(Bsdf it)
{
  return max(it.alpha.x, it.alpha.y) <= LEAST_ALPHA;
}

// What a facet reflects and lets through, and in the result the chance that a ray goes through.
float facet_response(Bsdf it, float cosine, out vec3 reflected, out vec3 passed)
{
  reflected = it.metal * mix(it.F0, vec3(1.0), fifth_power(1.0 - cosine)) +
              it.dielectric * dielectric_fresnel(cosine, it.dielectric_eta);
  passed = vec3(0.0);
#ifdef HAS_GLASS
  float F = dielectric_fresnel(cosine, it.glass_eta);
  reflected += it.glass * F;
  passed = it.glass * it.glass_tint * (1.0 - F);
#endif
  return largest(passed) / max(largest(passed) + largest(reflected), 1e-12);
}

// Each part gives its BSDF times the cosine for light from `l`, and in w the density with which its
// own `sample_` function draws `l`.
vec4 diffuse_part(Bsdf it, vec3 l)
{
  return vec4(it.diffuse, 1.0) * (max(dot(it.normal, l), 0.0) / PI);
}

vec3 sample_diffuse(Bsdf it, vec2 u, float pick)
{
  return cosine_direction(it.normal, u);
}

vec4 specular_part(Bsdf it, vec3 towards)
{
  vec3 l = towards * it.frame;
  bool is_through = l.z < 0.0;
  vec3 sum = it.v + l * (is_through ? it.glass_eta : 1.0);
  float length2 = max(dot(sum, sum), 1e-20);
  vec3 h = sum * (inversesqrt(length2) * (sum.z < 0.0 ? -1.0 : 1.0));
  float cosine = clamp(dot(it.v, h), 1e-6, 1.0);
  vec3 reflected;
  vec3 passed;
  float chance = facet_response(it, cosine, reflected, passed);
  // Walter and others 2007, equations 14 and 17.
  float jacobian = is_through ? it.glass_eta * it.glass_eta * max(-dot(l, h), 0.0) / length2 : 0.25 / cosine;
  vec2 scatter = ggx_scatter(it.v, l, h, it.alpha, jacobian);
  return is_through ? vec4(passed * scatter.x, chance * scatter.y) :
                      vec4(reflected * scatter.x, (1.0 - chance) * scatter.y);
}

// Zero where the facet sends the ray to the wrong side.
vec3 sample_specular(Bsdf it, vec2 u, float pick)
{
  vec3 h = ggx_visible_normal(it.v, it.alpha, u);
  vec3 reflected;
  vec3 passed;
  bool is_through = pick < facet_response(it, clamp(dot(it.v, h), 0.0, 1.0), reflected, passed);
  vec3 l = is_through ? refract(-it.v, h, 1.0 / it.glass_eta) : reflect(-it.v, h);
  return (l.z < 0.0) == is_through ? it.frame * l : vec3(0.0);
}
