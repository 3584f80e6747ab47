// Finds each pixel's samples in a queue: the first layer's from the plans, a later one's from the last.
#include "tracing/pixels.glsl"
#include "tracing/scan/start.glsl"

void main()
{
  ivec2 items = push_is_later != 0 ? spans_at(HERE).slots : index_of_pixel(HERE) + ivec2(0, 1);
  Span it;
  it.slots = clamp(ivec2(START(starts, items.x), START(starts, items.y)) - push_first, 0, push_length);
  write_span(it);
}
