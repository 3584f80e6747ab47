// Chooses how many paths start at each camera sample's hit, and whether it goes on behind that.
#include "tracing/camera/parts.glsl"
#include "tracing/random.glsl"

// A layer that covers less has paths only now and then, so that their number stays bounded.
#define SURE_COVERAGE 0.25
#define LEAST_THROUGHPUT 1e-5

void main()
{
  if (IS_OUTSIDE_SPAN) {
    discard;
  }
  Ray ray = rays_at(HERE);
  Guides guides = guides_at(HERE);
  CameraSample own = samples_at(HERE);
  int program = hits_at(HERE).program;
  ivec2 specular = specular_paths(own, guides);
  float probability = (ray.bits & PATH_STRAIGHT) != 0 ? clamp(guides.coverage / SURE_COVERAGE, 1e-3, 1.0) : 1.0;
  Choice it;
  it.paths.x = luminance(guides.indirect_diffuse) + guides.catcher > 0.0 ? own.paths.x : 0;
  it.paths.y = luminance(guides.indirect_specular) > 0.0 ? max(specular.y - specular.x, int(is_plain_mirror(guides))) : 0;
  it.paths *= int(random_pair(ray.sample_index, 6).x < probability);
  it.paths.x = program == NO_HIT_UNFINISHED ? OVERFLOW : it.paths.x;
  it.weight = 1.0 / probability;
  it.passes = int(program >= 0 && largest(ray.throughput * summaries_at(HERE).transparency) > LEAST_THROUGHPUT);
  write_choice(it);
}
