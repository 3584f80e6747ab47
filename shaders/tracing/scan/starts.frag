// The exclusive prefix sums of four items, from their ancestors' earlier siblings.
float before(int node, vec4 siblings)
{
  return dot(siblings, step(vec4(0.5, 1.5, 2.5, 3.5), vec4(float(node & 3))));
}

void main()
{
  if (IS_OUTSIDE_SPAN) {
    discard;
  }
  int node = (1 << (2 * push_levels - 2)) + slot_of(HERE);
  vec4 own = odd_sums(texel_of(node));
  float sum = before(node, even_sums(texel_of(node >> 2)));
  for (node >>= 2; node > 1; node >>= 4) {
    sum += before(node, odd_sums(texel_of(node >> 2)));
    sum += before(node >> 2, even_sums(texel_of(node >> 4)));
  }
  out_0 = sum + vec4(0.0, own.x, own.x + own.y, own.x + own.y + own.z);
}
