// Samples the BSDF for the direction in which each path goes on.
#include "tracing/paths/vertex.glsl"

#define OF_ONE_RAY (RAY_KINDS | PATH_SINGULAR | PATH_FROM_DIFFUSE | PATH_FROM_GLOSS | PATH_ONLY_DIFFUSE | PATH_ONLY_SPECULAR | PATH_STRAIGHT)

void main()
{
  Hit hit = hits_at(HERE);
  if (IS_ANOTHERS(hit)) {
    discard;
  }
  Ray ray = rays_at(HERE);
  PathVertex here = vertices_at(HERE);
  Bsdf bsdf = bsdf_at(here, ray);
  vec2 probabilities = part_probabilities(bsdf, ray);
  float pick = random_pair(ray.sample_index, 4).x;
  vec2 u = random_pair(ray.sample_index, 5);
  bool is_diffuse = pick < probabilities.x;
  pick = is_diffuse ? pick / probabilities.x : (pick - probabilities.x) / max(probabilities.y, 1e-9);
  vec3 l = is_diffuse ? sample_diffuse(bsdf, u, pick) : sample_specular(bsdf, u, pick);
  vec4 diffuse = eval_diffuse(bsdf, l);
  vec4 specular = eval_specular(bsdf, l);
  vec4 found = is_diffuse ? diffuse : specular;
  float pdf = found.w * (is_diffuse ? probabilities.x : probabilities.y);
  float side = dot(here.face_normal, l);
  bool is_through = bsdf.is_two_sided && dot(is_diffuse ? bsdf.normal : bsdf.frame[2], l) < 0.0;
  bool is_valid = pdf > 1e-20 && (is_through ? side < 0.0 : side > 0.0) && ray.bits < MAX_BOUNCES * PATH_BOUNCE;
  bool is_singular = !is_diffuse && is_mirror(bsdf);

  Ray next = ray;
  if (here.weight < 0.0) {
    next.t_min = past(distance(here.position, ray.origin)) + ray_offset(here, ray.direction);
    next.throughput *= -here.weight * here.color;
    next.bits |= PATH_STRAIGHT;
  }
  else {
    next.origin = here.position;
    next.direction = unit_or(l, here.face_normal);
    next.t_min = ray_offset(here, l);
    next.throughput = is_valid ? ray.throughput * here.weight * found.rgb / pdf : vec3(0.0);
    next.pdf = is_singular ? FAR : pdf;
    next.bits = (ray.bits & ~OF_ONE_RAY) + PATH_BOUNCE;
    next.bits |= is_through ? RAY_TRANSMISSION : is_diffuse ? RAY_DIFFUSE : RAY_GLOSSY;
    next.bits |= is_diffuse ? PATH_SCATTERED | PATH_FROM_DIFFUSE : is_singular ? PATH_SINGULAR : 0;
    next.bits |= is_glossy(bsdf, probabilities) ? PATH_FROM_GLOSS : 0;
    next.bits += (blur_after(ray, bsdf, vec2(diffuse.w, specular.w), is_diffuse) - blur_of(ray)) * PATH_BLUR;
#ifdef HAS_ABSORPTION
    int media = is_through ? clamp(media_of(ray) + int(here.facing), 0, 3) : media_of(ray);
    float change = float(media - media_of(ray));
    next.absorption = max(ray.absorption + change * max(bsdf.lobe.absorption, 0.0), 0.0) * float(media > 0);
    next.bits += int(change) * PATH_MEDIUM;
#endif
  }
  write_ray(next);
}
