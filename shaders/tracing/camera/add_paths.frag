// Adds the light of a pixel's diffuse or specular paths to its sums. `push_chunk`: the first of all
// paths that is in the queue, and their number there. `push_length`: the number of camera samples.
#include "tracing/camera/parts.glsl"
#include "tracing/pixels.glsl"
#include "tracing/scan/start.glsl"

#define NEAR_DISTANCE 16.0  // pixels: the distance at which that hint is a half

float over_weight(vec3 light, float weight)
{
  return luminance(light) * clamp(luminance(light) / (weight + 1e-20), -1e12, 1e12);
}

int first_path(int sample_slot)
{
  return clamp(START(path_starts, sample_slot + IS_SPECULAR * push_length) - push_chunk.x, 0, push_chunk.y);
}

void main()
{
  ivec2 slots = spans_at(HERE).slots;
  int path = first_path(slots.x);
  int last = first_path(slots.y);
  if (path == last) {
    discard;
  }
  PartSums sum = NO_PART_SUMS;
  Caught caught = NO_CAUGHT;
  Guides exact = NO_GUIDES;
  int slot = slots.x;
  do {
    Guides guides = guides_at(texel_of(slot));
    Choice choice = choices_at(texel_of(slot));
    vec3 direct_guide = choice.weight * (IS_SPECULAR != 0 ? guides.direct_specular : guides.direct_diffuse);
    vec3 indirect_guide = choice.weight * (IS_SPECULAR != 0 ? guides.indirect_specular : guides.indirect_diffuse);
    float width = pixel_width_at(guides.depth / max(guides.coverage, 1e-9));
    float roughness = guides.roughness / max(guides.coverage, 1e-9);
    int end = first_path(slot + 1);
    if (path < end) {
      do {
        FirstBounce first = firsts_at(texel_of(path));
        Bounce second = NO_BOUNCE;
        if (first.survives != 0) {
          second = seconds_at(texel_of(START(second_starts, path)));
        }
        vec3 direct = first.direct + second.emitted;
        vec3 indirect = first.indirect + second.reflected;
#if IS_SPECULAR
        if (is_plain_mirror(guides)) {
          exact.emission += second.emitted / float(choice.paths.y);
          direct = first.direct;
        }
        sum.hints += vec2(0.5 * second.signature, width / (width + first.t * (roughness * roughness + 1e-6) / CRISP_BLUR));
#else
        sum.hints += vec2(first.crispness, width / (width + first.t / NEAR_DISTANCE));
        if (guides.catcher > 0.0) {
          vec2 padding = vec2(0.0, CATCHER_PADDING * first.unshadowed.x);
          caught.light += vec2(average(first.direct), average(indirect + second.emitted)) + padding;
          caught.unshadowed += first.unshadowed + padding;
          direct = indirect = vec3(0.0);
        }
#endif
        sum.direct += direct;
        sum.indirect += indirect;
        sum.direct_guide += direct_guide;
        sum.indirect_guide += indirect_guide;
        sum.direct_weight += luminance(direct_guide) * first.weight;
        sum.indirect_weight += luminance(indirect_guide);
        sum.direct_squares += over_weight(direct, luminance(direct_guide) * first.weight);
        sum.indirect_squares += over_weight(indirect, luminance(indirect_guide));
        sum.paths += 1.0;
      } while (++path < end);
    }
  } while (++slot < slots.y && path < last);
  write_part_sums(sum);
#if IS_SPECULAR
  write_guides(exact);
#else
  write_caught(caught);
#endif
}
