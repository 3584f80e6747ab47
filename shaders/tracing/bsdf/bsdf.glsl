// A lobe as Cycles's Principled BSDF layers it: sheen over a coat, over metal, glass, and a dielectric
// on a diffuse base. It has a diffuse and a specular part, which are sampled and denoised apart.
#include "tracing/bsdf/distribution.glsl"
#include "tracing/bsdf/energy.glsl"
#include "tracing/bsdf/fresnel.glsl"
#include "tracing/bsdf/gloss.glsl"
#include "tracing/bsdf/rough_diffuse.glsl"
#include "tracing/bsdf/thin_wall.glsl"
#include "tracing/bsdf/velvet.glsl"
#ifdef HAS_ANISOTROPY
#include "tracing/bsdf/anisotropy.glsl"
#endif
#ifdef HAS_COAT
#include "tracing/bsdf/coat.glsl"
#endif
#ifdef HAS_SHEEN
#include "tracing/bsdf/sheen.glsl"
#endif

struct Bsdf {
  Lobe lobe;
  vec3 view;
  vec3 normal;  // of the diffuse part
  mat3 frame;  // of the specular part
  vec3 v;  // in that frame
  vec2 alpha;
  vec3 diffuse;  // the albedo of each part
  vec3 specular;
  vec3 matte;  // each reflection's weight, with its gain from further bounces
  vec3 metal;
  vec3 dielectric;
  vec3 glass;
  vec3 even;  // of a reflection that is the same from every facet
  vec3 F0;  // of the metal
  vec3 dip;
  vec3 glass_tint;
  vec2 glass_film;
  float dielectric_eta;
  float glass_eta;
  float least_reflected;  // the share of its rays that glass reflects, however faintly
  bool is_two_sided;  // light from behind can reach the viewer
#ifdef HAS_SHEEN
  Sheen sheen;
#endif
#ifdef HAS_COAT
  Gloss coat;
#endif
#ifdef HAS_THIN_WALL
  Gloss sheet;  // what passes a rough thin wall: a reflection, mirrored in the surface
#endif
};

float chance_of(vec3 albedo, vec3 total)
{
  return largest(albedo) / max(largest(total), 1e-12);
}

// `albedo` of `ggx_albedos`, or one that gives no gain where the lobe has a single bounce.
vec2 albedo_for_gain(Lobe lobe, vec2 albedo)
{
#ifdef HAS_DISTRIBUTION
  return lobe.distribution > 0.0 ? vec2(1.0) : albedo;
#else
  return albedo;
#endif
}

void add_metal(inout Bsdf it, vec3 weight, vec2 albedo)
{
  vec2 kept = albedo_for_gain(it.lobe, albedo);
  it.dip = vec3(0.0);
#ifdef HAS_SPECULAR_TINT
  it.dip = metal_dip(it.F0, metal_fresnel(EDGE_COSINE, it.F0, vec3(0.0)) * min(tint_of(it.lobe), 1.0));
#endif
  it.metal = weight * multiple_scattering_gain(kept, mix(it.F0, vec3(1.0), 1.0 / 21.0) - it.dip / 126.0);
#ifdef HAS_EVEN_COLOR
  it.even = weight * it.lobe.even_color * max(it.lobe.color, 0.0) * multiple_scattering_gain(kept, it.F0);
  it.metal *= 1.0 - it.lobe.even_color;
#endif
  it.specular += albedo.x * (it.even + it.metal * mix(it.F0, vec3(1.0), fifth_power(1.0 - it.v.z)));
}

// Returns the light that reaches the diffuse base.
vec3 add_dielectric(inout Bsdf it, vec3 weight, vec4 albedo)
{
  float eta = it.dielectric_eta;
  vec2 film = film_of(it.lobe);
  vec3 mean = tinted_fresnel(mean_fresnel(dielectric_F0(eta)), eta, tint_of(it.lobe));
  vec3 gain = multiple_scattering_gain(albedo_for_gain(it.lobe, albedo.xy), mean);
  gain *= float(eta != 1.0 || film.x > FILM_THINNEST);
  vec3 reflected = gain * albedo.x * tinted_fresnel(albedo.z / albedo.x, eta, tint_of(it.lobe));
  if (film.x > FILM_THINNEST) {
    reflected = boundary_fresnel(it.v.z, eta, tint_of(it.lobe), film);
  }
  it.dielectric = weight * gain;
  it.specular += weight * reflected;
  return weight * max(1.0 - largest(reflected), 0.0);
}

void add_glass(inout Bsdf it, vec3 weight, float roughness, float ior, float facing)
{
  // Light crosses two faces of a solid, and takes half of the colour from each.
  it.glass_tint = sqrt(it.F0);
  it.glass_eta = facing < 0.0 ? 1.0 / ior : ior;
  it.glass_eta = abs(it.glass_eta - 1.0) < 1e-3 ? 1.001 : it.glass_eta;
  it.glass_film = film_of(it.lobe) / vec2(1.0, facing < 0.0 ? ior : 1.0);
  vec3 bounce_tint = it.glass_tint;
#ifdef HAS_EVEN_COLOR
  weight *= mix(vec3(1.0), max(it.lobe.color, 0.0), it.lobe.even_color);
  bounce_tint = mix(it.glass_tint, it.F0, it.lobe.even_color);
  it.glass_tint = mix(it.glass_tint, vec3(1.0), it.lobe.even_color);
#endif
  float kept = ggx_albedos(it.v.z, roughness, it.glass_eta).w;
  it.glass = weight * multiple_scattering_gain(albedo_for_gain(it.lobe, vec2(kept)), bounce_tint);
  it.specular += it.glass * kept * mix(it.glass_tint, vec3(1.0), dielectric_fresnel(it.v.z, it.glass_eta));
}

#ifdef HAS_THIN_WALL
void add_sheet(inout Bsdf it, vec3 weight, float roughness, float ior, vec2 albedo)
{
  vec3 reflected;
  vec3 passed = sheet_response(it.v.z, ior, it.F0, tint_of(it.lobe), film_of(it.lobe), reflected);
  it.even += weight * reflected / albedo.x;
  float blur = sheet_roughness(roughness, ior);
  it.sheet.frame = mat3(it.frame[0], it.frame[1], -it.frame[2]);
  it.sheet.v = it.v;
  it.sheet.alpha = max(blur * blur, LEAST_ALPHA);
  it.sheet.eta = 0.0;
  it.sheet.albedo = weight * passed * float(sheet_roughness(it.lobe.roughness, ior) >= SHEET_SMOOTHEST);
  it.sheet.weight = it.sheet.albedo / ggx_albedos(it.v.z, blur, ior).x;
  it.specular += weight * reflected + it.sheet.albedo;
  it.sheet.chance = chance_of(it.sheet.albedo, it.specular);
}
#endif

// `facing` is negative on the inside, where the ray that arrived has come `unabsorbed` far without
// knowing of the medium.
Bsdf bsdf_of(Lobe lobe, vec3 view, vec3 face_normal, float facing, float least_roughness, float unabsorbed)
{
  float metallic = clamp(lobe.metallic, 0.0, 1.0);
  float glass = (1.0 - metallic) * clamp(lobe.transmission, 0.0, 1.0);
  float opaque = 1.0 - metallic - glass;
  float roughness = clamp(lobe.roughness, 0.0, 1.0);
  float ior = max(lobe.ior, 1e-3);
  vec3 normal = lobe.normal;
#ifdef HAS_SUBSURFACE_SCATTERING
  if (lobe.subsurface > 0.0 && distance(lobe.entry_normal, normal) > 1e-4) {
    normal = face_normal = lobe.entry_normal;  // the layers are those where the path went in
  }
#endif

  Bsdf it;
  it.lobe = lobe;
  it.view = view;
  it.normal = lobe.normal;
  it.frame = basis_around(reflecting_normal(normal, view, face_normal));
  // As in Cycles, a blurred caustic does not get back what its wider lobe loses.
  it.alpha = vec2(max(max(roughness * roughness, least_roughness * least_roughness), LEAST_ALPHA));
#ifdef HAS_ANISOTROPY
  apply_grain(lobe, lobe.anisotropy * (1.0 - glass), it.frame, it.alpha);
#endif
  it.v = view_in(it.frame, view);
  it.is_two_sided = glass > 0.0;
  it.F0 = clamp(lobe.color, 0.0, 1.0);
  it.specular = it.even = it.glass = it.glass_tint = vec3(0.0);
  it.glass_eta = 1.5;
  it.least_reflected = 0.0;
  it.glass_film = vec2(0.0, 1.0);

  // The light that is left, from the top layer down.
  vec3 below = vec3(1.0);
#ifdef HAS_ABSORPTION
  below = exp(-max(lobe.absorption, 0.0) * (facing < 0.0 ? unabsorbed : 0.0));  // Beer's law
#endif
#ifdef HAS_SHEEN
  it.sheen = sheen_of(lobe, normal, view, below);
#endif
#ifdef HAS_COAT
  it.coat = coat_of(lobe, view, face_normal, least_roughness, below);
#endif

  // The specular level scales the reflectance head on, by way of another index.
  float root = min(sqrt(dielectric_F0(ior) * max(lobe.specular, 0.0)), 0.99) * (ior < 1.0 ? -1.0 : 1.0);
  it.dielectric_eta = (1.0 + root) / (1.0 - root);
  vec4 albedo = ggx_albedos(it.v.z, roughness, it.dielectric_eta);
  add_metal(it, below * metallic, albedo.xy);
  it.diffuse = it.matte = max(lobe.color, 0.0) * add_dielectric(it, below * opaque, albedo);
  float thin = 0.0;
#ifdef HAS_THIN_WALL
  thin = lobe.thin_wall;
#endif
#ifdef HAS_GLASS
  add_glass(it, below * (glass * (1.0 - thin)), roughness, ior, facing);
#endif
#ifdef HAS_THIN_WALL
  add_sheet(it, below * (glass * thin), roughness, ior, albedo.xy);
#endif

#ifdef HAS_TRANSLUCENCY
  it.is_two_sided = it.is_two_sided || lobe.translucency > 0.0;
#endif
#ifdef HAS_SHEEN
  it.diffuse += it.sheen.albedo;
  it.sheen.chance = chance_of(it.sheen.albedo, it.diffuse);
#endif
#ifdef HAS_COAT
  // A coat is faint but sharp, and so gets more rays than its share of the light.
  vec2 roots = sqrt(vec2(largest(it.coat.albedo), largest(it.specular)));
  it.coat.chance = roots.x / max(roots.x + roots.y, 1e-12);
  it.specular += it.coat.albedo;
#endif
  return it;
}

bool is_mirror(Bsdf it)
{
  float widest = max(it.alpha.x, it.alpha.y);
#ifdef HAS_COAT
  widest = max(widest, it.coat.alpha);
#endif
  return widest <= LEAST_ALPHA;
}

// What a facet reflects and lets through, and in the result the chance that a ray goes through.
float facet_response(Bsdf it, float cosine, out vec3 reflected, out vec3 passed)
{
  vec3 tint = tint_of(it.lobe);
  vec2 film = film_of(it.lobe);
  vec3 metal = metal_fresnel(cosine, it.F0, it.dip);
  if (film.x > FILM_THINNEST && it.lobe.metallic > 0.0) {
    metal = filmed_metal_fresnel(cosine, it.F0, it.dip, film);
  }
  reflected = it.even + it.metal * metal + it.dielectric * boundary_fresnel(cosine, it.dielectric_eta, tint, film);
  passed = vec3(0.0);
#ifdef HAS_GLASS
  vec3 F = boundary_fresnel(cosine, it.glass_eta, tint, it.glass_film);
#ifdef HAS_EVEN_COLOR
  if (it.lobe.even_color > 0.0 && it.lobe.specular == 0.0) {  // the Refraction node
    passed = it.glass * float(F.r < 1.0);
    return 1.0;
  }
#endif
  reflected += it.glass * F;
  passed = it.glass * it.glass_tint * (1.0 - F);
#endif
  return min(largest(passed) / max(largest(passed) + largest(reflected), 1e-12), 1.0 - it.least_reflected);
}

// Each part gives its BSDF times the cosine for light from `l`, and in w the pdf with which its
// own `sample_` function draws `l`.
vec4 eval_diffuse(Bsdf it, vec3 l)
{
  float cosine = dot(it.normal, l);
  float behind = 0.0;
#ifdef HAS_TRANSLUCENCY
  behind = it.lobe.translucency;
#endif
  vec4 found = vec4(it.matte, 1.0) * (abs(cosine) * (cosine < 0.0 ? behind : 1.0 - behind) / PI);
#ifdef HAS_DIFFUSE_ROUGHNESS
  vec3 in_front = cosine < 0.0 ? reflect(l, it.normal) : l;
  found.rgb *= rough_diffuse_ratio(it.normal, it.view, in_front, clamp(it.lobe.diffuse_roughness, 0.0, 1.0), it.F0);
#endif
#ifdef HAS_VELVET
  found.rgb *= it.lobe.velvet > 0.0 ? velvet_ratio(it.normal, it.view, l, it.lobe.velvet) : 1.0;
#endif
#ifdef HAS_SHEEN
  found = with_sheen(found, it.sheen, l);
#endif
  return found;
}

vec3 sample_diffuse(Bsdf it, vec2 u, float pick)
{
#ifdef HAS_SHEEN
  if (pick < it.sheen.chance) {
    return sample_sheen(it.sheen, u);
  }
  pick = (pick - it.sheen.chance) / (1.0 - it.sheen.chance);
#endif
#ifdef HAS_TRANSLUCENCY
  if (pick < it.lobe.translucency) {
    return cosine_direction(-it.normal, u);
  }
#endif
  return cosine_direction(it.normal, u);
}

vec4 eval_specular(Bsdf it, vec3 towards)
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
#ifdef HAS_DISTRIBUTION
  if (int(it.lobe.distribution) == DISTRIBUTION_BECKMANN && !is_mirror(it)) {
    scatter.x *= beckmann_ratio(it.v, l, h, it.alpha);
  }
#endif
  vec4 found = is_through ? vec4(passed * scatter.x, chance * scatter.y) :
                            vec4(reflected * scatter.x, (1.0 - chance) * scatter.y);
#ifdef HAS_THIN_WALL
  found = with_gloss(found, it.sheet, towards);
#endif
#ifdef HAS_COAT
  found = with_gloss(found, it.coat, towards);
#endif
  return found;
}

// Zero where the facet sends the ray to the wrong side.
vec3 sample_specular(Bsdf it, vec2 u, float pick)
{
#ifdef HAS_COAT
  if (pick < it.coat.chance) {
    return sample_gloss(it.coat, u);
  }
  pick = (pick - it.coat.chance) / (1.0 - it.coat.chance);
#endif
#ifdef HAS_THIN_WALL
  if (pick < it.sheet.chance) {
    return sample_gloss(it.sheet, u);
  }
  pick = (pick - it.sheet.chance) / (1.0 - it.sheet.chance);
#endif
  // However narrow, GGX has a long tail, which would put specks around a mirrored edge.
  vec3 h = is_mirror(it) ? vec3(0.0, 0.0, 1.0) : ggx_visible_normal(it.v, it.alpha, u);
  vec3 reflected;
  vec3 passed;
  bool is_through = pick < facet_response(it, clamp(dot(it.v, h), 0.0, 1.0), reflected, passed);
  vec3 l = is_through ? refract(-it.v, h, 1.0 / it.glass_eta) : reflect(-it.v, h);
  return (l.z < 0.0) == is_through ? it.frame * l : vec3(0.0);
}
