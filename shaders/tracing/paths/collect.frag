// Notes the light that each vertex has found, and whether its path goes on.
#include "tracing/paths/roulette.glsl"
#include "tracing/random.glsl"

void main()
{
  if (IS_OUTSIDE_SPAN) {
    discard;
  }
  int program = hits_at(HERE).program;
  Ray ray = rays_at(HERE);
  Ray next = next_rays_at(HERE);
  Hit hit = next_hits_at(HERE);
  Direct direct = directs_at(HERE);
  Incoming incoming = incomings_at(HERE);
  vec3 from_world = hit.instance == NO_HIT_MISS ? incoming.from_world : vec3(0.0);
  int survives = int(hit.instance >= 0 && random_pair(ray.sample_index, 4).y < survival(next, hit));
  survives = direct.is_unfinished || hit.instance == NO_HIT_UNFINISHED ? OVERFLOW : survives;
  survives = program >= 0 ? survives : program == NO_HIT_UNFINISHED ? OVERFLOW : 0;
#ifdef IS_FIRST
  // The dim part of the world is as soft as a bounce, unless it is mirrored.
  float is_mirrored = float((ray.bits & PATH_ONLY_SPECULAR) != 0);
  FirstBounce it;
  it.direct = direct.light + incoming.from_lamps + from_world * is_mirrored;
  it.indirect = from_world * (1.0 - is_mirrored);
  it.weight = direct.weight;
  it.unshadowed = vec2(direct.unshadowed + incoming.unshadowed_lamps, average(incoming.from_world));
  it.crispness = direct.crispness;
  it.t = hit.instance >= 0 ? hit.t : FAR;
  it.survives = survives;
  write_first_bounce(it);
#else
  PathVertex here = vertices_at(HERE);
  Bounce it;
  it.reflected = clamped(direct.light) + clamped(incoming.from_lamps + from_world);
  it.emitted = ray.throughput * here.emission * mis_weight(ray.pdf, here.emissive_pdf);
  // It weighs the colours unlike luminance, which the denoiser compares anyway.
  it.signature = dot(here.color, vec3(0.6, 0.6, -0.2)) + dot(here.normal, vec3(0.3, 0.2, 0.4)) + 1.0;
  it.survives = survives;
  write_bounce(it);
#endif
}
