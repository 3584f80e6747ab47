// A rough, noise-free summary of a surface. The denoiser divides by it before it blurs, and multiplies
// by it again, so it need not be exact. It must not be zero where the surface reflects.
#include "tracing/bsdf/fresnel.glsl"

void summarise_tint_and_film(inout Summary it, Lobe lobe, vec3 v, float opaque, float metallic, float plain)
{
  // A rough surface's facets face the viewer more than it does.
  float cosine = mix(clamp(dot(lobe.normal, v), 0.0, 1.0), 1.0, 0.5 * it.roughness * it.roughness);
  float root = min(sqrt(dielectric_F0(max(lobe.ior, 1e-3)) * max(lobe.specular, 0.0)), 0.99);
  float eta = (1.0 + root) / (1.0 - root);
  vec2 film = film_of(lobe);
  vec3 reflected = plain > 0.0 ? tinted_fresnel(plain, eta, tint_of(lobe)) : vec3(0.0);
  if (film.x > FILM_THINNEST) {
    reflected = boundary_fresnel(cosine, eta, tint_of(lobe), film) + 0.002;
    vec3 metal = filmed_metal_fresnel(cosine, clamp(lobe.color, 0.0, 1.0), vec3(0.0), film) + 0.01;
    it.specular = mix(it.specular - opaque * plain, metal, metallic) + opaque * plain;
  }
  it.specular = max(it.specular + opaque * (reflected - plain), 0.0);
}

#ifdef HAS_COAT
void summarise_coat(inout Summary it, Lobe lobe, vec3 v)
{
  float amount = clamp(lobe.coat, 0.0, 1.0);
  float eta = max(lobe.coat_ior, 1.0);
  float cosine = clamp(dot(lobe.coat_normal, v), 0.0, 1.0);
  it.coat_roughness = clamp(lobe.coat_roughness, 0.0, 1.0);
  it.coat = amount * dielectric_fresnel(mix(cosine, 1.0, 0.5 * it.coat_roughness), eta);
  vec3 below = (1.0 - 0.95 * it.coat) * mix(vec3(1.0), through_slab(cosine, eta, lobe.coat_tint), amount);
  it.diffuse *= below;
  it.specular *= below;
  it.difficulty = max(it.difficulty, amount > 0.0 ? 0.25 : 0.0);
}
#endif

#ifdef HAS_SHEEN
void summarise_sheen(inout Summary it, Lobe lobe, vec3 v)
{
  // The albedo in `model/sheen.csv`, roughly.
  float roughness = clamp(lobe.sheen_roughness, 0.01, 1.0);
  float cosine = clamp(dot(lobe.normal, v), 0.0, 1.0);
  float share = 0.7 * min(12.0 * roughness, 1.0) * exp(-cosine * (1.5 / roughness - 0.65)) + 0.002;
  vec3 albedo = max(lobe.sheen, 0.0) * max(lobe.sheen_tint, 0.0) * share;
  float below = max(1.0 - largest(albedo), 0.05);
  it.diffuse = it.diffuse * below + albedo;
  it.specular *= below;
  it.coat *= below;
  it.difficulty = max(it.difficulty, lobe.sheen > 0.0 ? 0.25 : 0.0);
}
#endif

Summary lobe_summary(Lobe lobe, vec3 v)
{
  vec3 color = max(lobe.color, 0.0);
  float metallic = clamp(lobe.metallic, 0.0, 1.0);
  float glass = (1.0 - metallic) * clamp(lobe.transmission, 0.0, 1.0);
  float opaque = 1.0 - metallic - glass;
  Summary it;
  it.normal = lobe.normal;
  it.roughness = clamp(lobe.roughness, 0.0, 1.0);
  float grazing = fifth_power(1.0 - clamp(dot(lobe.normal, v), 0.0, 1.0)) * (1.0 - 0.9 * it.roughness);
  float F0 = min(dielectric_F0(max(lobe.ior, 1e-3)) * max(lobe.specular, 0.0), 1.0);
  float reflected = F0 > 0.0 ? mix(F0, 1.0, grazing) : 0.0;
  it.diffuse = color * (opaque * (1.0 - 0.95 * reflected));
  it.specular = opaque * reflected + (metallic + glass) * mix(color, vec3(1.0), max(grazing, 0.01));
  it.coat = 0.0;
  it.coat_roughness = 0.0;
  it.difficulty = glass > 0.0 ? 1.0 : 0.0;
#if defined(HAS_SPECULAR_TINT) || defined(HAS_THIN_FILM)
  summarise_tint_and_film(it, lobe, v, opaque, metallic, reflected);
#endif
#ifdef HAS_EVEN_COLOR
  it.specular = mix(it.specular, color, lobe.even_color);
#endif
#if defined(HAS_ANISOTROPY) || defined(HAS_DISTRIBUTION) || defined(HAS_TRANSLUCENCY) || defined(HAS_VELVET) || defined(HAS_SUBSURFACE_SCATTERING)
  it.difficulty = max(it.difficulty, 0.25);  // the bakes know nothing of these
#endif
#ifdef HAS_COAT
  summarise_coat(it, lobe, v);
#endif
#ifdef HAS_SHEEN
  summarise_sheen(it, lobe, v);
#endif
  return it;
}

Summary summary_of(Surface surface, Point point)
{
  Summary sum;
  sum.normal = point.normal * 1e-6;
  sum.diffuse = sum.specular = vec3(0.0);
  sum.roughness = sum.coat = sum.coat_roughness = 0.0;
  sum.difficulty = SHADED_LOBES > 1 ? 0.25 : 0.0;
  for (int i = 0; i < SHADED_LOBES; i++) {
    float weight = max(surface.lobes[i].weight, 0.0);
    Summary it = lobe_summary(surface.lobes[i], point.view);
    sum.normal += weight * it.normal;
    sum.diffuse += weight * it.diffuse;
    sum.specular += weight * it.specular;
    sum.roughness += weight * it.roughness * largest(it.specular);
    sum.coat += weight * it.coat;
    sum.coat_roughness += weight * it.coat * it.coat_roughness;
    sum.difficulty = max(sum.difficulty, weight > 0.0 ? it.difficulty : 0.0);
  }
  sum.normal = unit_or(sum.normal, point.normal);
  sum.roughness = largest(sum.specular) > 0.0 ? min(sum.roughness / largest(sum.specular), 1.0) : 1.0;
  sum.coat_roughness /= max(sum.coat, 1e-12);
  sum.position = interaction.position;
  sum.instance_bits = interaction.placement.bits;
  sum.transparency = max(surface.transparency, 0.0);
  sum.emission = surface.emission;
  return sum;
}
