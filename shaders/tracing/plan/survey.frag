// Finds the edges of the picture, and the places where noise would show.
#include "tracing/pixels.glsl"
#include "tracing/plan/displayed.glsl"

#define CONTRAST 0.06  // between neighbours, as displayed
#define CREASE 0.45  // between neighbours' normals, along any axis
#define DEPTH_JUMP 4.0  // how far the depth may bend, in pixels' widths
#define OUTLINE_NOISE 0.05  // an outline has few neighbours to share with

void main()
{
  Outline own = outlines_at(HERE);
  Demand demand;
  demand.is_edge = false;
  demand.difficulty = own.difficulty;
  bool is_outline = false;
  vec3 turn = vec3(0.0);
  for (int axis = 0; axis < 2; axis++) {
    Outline before = outlines_at(max(HERE - ivec2(1 - axis, axis), 0));
    Outline after = outlines_at(min(HERE + ivec2(1 - axis, axis), camera.size - 1));
    turn = max(turn, max(abs(before.normal - own.normal), abs(after.normal - own.normal)));
    // A smooth slope needs no more samples.
    is_outline = is_outline || abs(before.depth + after.depth - 2.0 * own.depth) > DEPTH_JUMP * pixel_width_at(own.depth);
    demand.is_edge = demand.is_edge || abs(before.brightness + after.brightness - 2.0 * own.brightness) > CONTRAST ||
                     max(abs(before.alpha - own.alpha), abs(after.alpha - own.alpha)) > 0.01;
    demand.difficulty = max(demand.difficulty, max(before.difficulty, after.difficulty));
  }
  is_outline = is_outline || largest(turn) > CREASE;
  demand.is_edge = demand.is_edge || is_outline;
  write_demand(demand);

  Estimate it = estimates_at(HERE);
  Estimate mean = means_at(HERE);
  float specular = mean.specular / max(mean.has_specular, 0.1);
  float light = it.emission + mean.diffuse + specular;
  Need need;
  need.noise = abs(vec2(displayed(light + it.diffuse - mean.diffuse),
                        displayed(light + it.has_specular * (it.specular - specular))) - displayed(light));
  need.noise = (need.noise + OUTLINE_NOISE * float(is_outline)) * float(dot(own.normal, own.normal) > 0.0);
  // It is high where the denoiser finds few neighbours alike: on curves, and near other things.
  PartSums diffuse = diffuse_sums_at(HERE);
  PartSums glossy = specular_sums_at(HERE);
  need.detail = vec2((0.5 * diffuse.hints.x + diffuse.hints.y) / max(diffuse.paths, 1.0), glossy.hints.y / max(glossy.paths, 1.0));
  need.detail = min(need.detail + 10.0 * (turn.x + turn.y + turn.z), 1.0);
  write_need(need);
}
