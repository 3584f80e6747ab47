// Adds to each vertex all the light that the rest of its path has found.
#include "tracing/paths/roulette.glsl"
#include "tracing/scan/start.glsl"

void main()
{
  int slot = min(slot_of(HERE), push_span.y - 1);
  int next = START(starts, slot);
  if (IS_OUTSIDE_SPAN || START(starts, slot + 1) == next) {
    discard;
  }
  Bounce later = laters_at(texel_of(next));
  Bounce it = NO_BOUNCE;
  it.reflected = later.reflected + clamped(later.emitted);
  write_bounce(it);
}
