// One level of a scan's tree. `push_source`: the first slot of the level below, how many items it
// has, the length of their queue, and the lane of the first counts, or -1 to add all lanes.
float count_of(int item)
{
  int later = int(item >= push_source.z);
  if (item >= push_source.y) {
    return 0.0;
  }
  vec4 row = counts(texel_of(push_source.x + item - later * push_source.z));
  return dot(row, push_source.w < 0 ? vec4(1.0) : vec4(equal(ivec4(0, 1, 2, 3), ivec4(push_source.w + later))));
}

void main()
{
  if (IS_OUTSIDE_SPAN) {
    discard;
  }
  int first = 4 * (slot_of(HERE) - push_span.x);
  out_0 = vec4(count_of(first), count_of(first + 1), count_of(first + 2), count_of(first + 3));
}
