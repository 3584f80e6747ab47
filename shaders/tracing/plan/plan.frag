// How many camera samples and paths each pixel gets in one round: see `render/tracing/sampling.py`.
#include "tracing/pixels.glsl"

void main()
{
  if (IS_OUTSIDE_SPAN) {
    discard;
  }
  ivec2 pixel = pixel_at(slot_of(HERE));
  ivec3 counts = push_counts.xyy;
#ifdef IS_ADAPTIVE
  // A block shares its number of paths, which are then stratified over it.
  Need need = needs_at(min((pixel & ~3) + 2, camera.size - 1));
  vec2 wanted = push_gains.xy * pow(need.noise * (push_gains.z + need.detail) + 1e-9, vec2(push_gains.w)) - 1.0;
  ivec2 paths = ivec2(min(exp2(floor(log2(max(wanted * float(push_counts.y), 0.1)) + 0.5)), float(push_counts.x)));
  Demand demand = demands_at(min(pixel, camera.size - 1));
  int least = demand.difficulty >= 1.0 ? push_counts.x : demand.difficulty > 0.0 ? push_counts.x / 4 : 0;
  paths = max(paths, least);
  counts = ivec3(max(max(least, demand.is_edge ? push_counts.x / 2 : 0), min(max(paths.x, paths.y), push_counts.z)), paths);
#endif
  counts = (counts + push_round.y - 1 - push_round.x) / push_round.y * int(all(lessThan(pixel, camera.size)));
  Plan plan;
  plan.samples = max(counts.x, int(counts.y + counts.z > 0));
  plan.diffuse_paths = counts.y;
  plan.specular_paths = counts.z;
  write_plan(plan);
}
