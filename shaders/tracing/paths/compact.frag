// Moves the paths that go on to the front of the next queue. Python may not know how few they are.
#include "tracing/paths/roulette.glsl"
#include "tracing/scan/source.glsl"

void main()
{
  if (IS_OUTSIDE_SPAN) {
    discard;
  }
  float total = scanned_total();
  bool is_alive = float(slot_of(HERE)) < total && total < float(OVERFLOW);
  ivec2 source = texel_of(source_of(is_alive ? slot_of(HERE) : 0).x * int(is_alive));
  Ray ray = rays_at(source);
  Hit hit = hits_at(source);
  ray.throughput = throughput_at(ray, hit) / max(survival(ray, hit), 1e-9);
  hit.program = is_alive ? hit.program : total < float(OVERFLOW) ? NO_HIT_MISS : NO_HIT_UNFINISHED;
  write_ray(ray);
  write_hit(hit);
}
