// The BSDF at a path's vertex, for the kernels that are compiled for each set of features.
#include "tracing/bsdf/bsdf.glsl"
#include "tracing/random.glsl"

#define IS_ANOTHERS(hit) (IS_OUTSIDE_SPAN || hit.program < push_programs.x || hit.program >= push_programs.y)
#define extra_row(row) extras(HERE + ivec2(0, row * push_queue_height))

int media_of(Ray ray)
{
  return (ray.bits & (PATH_BOUNCE - 1)) / PATH_MEDIUM;
}

int blur_of(Ray ray)
{
  return (ray.bits & (PATH_MEDIUM - 1)) / PATH_BLUR;
}

// As Cycles's Filter Glossy at its default: what lies behind an unlikely direction is blurred, or
// its highlights would be specks. That pdf is of both parts together. Frosted glass is spared, as it
// would grow darker.
int blur_after(Ray ray, Bsdf bsdf, vec2 pdfs, bool is_diffuse)
{
  vec2 albedos_here = vec2(average(bsdf.diffuse), average(bsdf.specular));
  float pdf = dot(albedos_here, pdfs) / max(albedos_here.x + albedos_here.y, 1e-20);
  pdf = bsdf.is_two_sided && !is_diffuse ? 1.0 : pdf;
  return max(blur_of(ray), int(15.0 * sqrt(1.0 - clamp(pdf, 0.0, 1.0)) + 0.5));
}

Bsdf bsdf_at(PathVertex here, Ray ray)
{
  Lobe lobe;
  lobe.normal = here.normal;
  lobe.roughness = here.roughness;
  lobe.color = here.color;
  lobe.metallic = here.metallic;
  lobe.ior = here.ior;
  lobe.specular = here.specular;
  lobe.transmission = here.transmission;
  lobe.weight = here.weight;
  READ_EXTRAS
  float least_roughness = sqrt(float(blur_of(ray)) / 30.0);
  float unabsorbed = media_of(ray) > 0 ? 0.0 : distance(here.position, ray.origin);
  Bsdf bsdf = bsdf_of(lobe, -ray.direction, here.face_normal, here.facing, least_roughness, unabsorbed);
  // A bright reflection that one path in 25 finds would be specks.
  bsdf.least_reflected = (ray.bits & PATH_ONLY_SPECULAR) != 0 ? 0.125 : 0.0;
  return bsdf;
}

// 1 for each part, diffuse and specular, that this path follows here.
vec2 parts_of(Ray ray)
{
  return vec2(float((ray.bits & PATH_ONLY_SPECULAR) == 0), float((ray.bits & PATH_ONLY_DIFFUSE) == 0));
}

vec2 part_probabilities(Bsdf bsdf, Ray ray)
{
  vec2 albedos_here = parts_of(ray) * vec2(largest(bsdf.diffuse), largest(bsdf.specular));
  return albedos_here / max(albedos_here.x + albedos_here.y, 1e-20);
}

bool is_glossy(Bsdf bsdf, vec2 probabilities)
{
  return probabilities.y > 0.5 && !is_mirror(bsdf) && !bsdf.is_two_sided;
}

// How far along `l` a ray must begin, to be clear of the surface.
float ray_offset(PathVertex here, vec3 l)
{
  return here.error / max(abs(dot(here.face_normal, l)), 0.01);
}
