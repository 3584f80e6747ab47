// Finds, for a slot of the next queue, the item of a scanned one that it comes from.
float scanned_total()
{
  return dot(even_sums(texel_of(1)), vec4(1.0));
}

int descend(int node, vec4 sums, inout float rank)
{
  vec3 is_past = step(vec3(sums.x, sums.x + sums.y, sums.x + sums.y + sums.z), vec3(rank));
  rank -= dot(is_past, sums.xyz);
  return 4 * node + int(is_past.x + is_past.y + is_past.z);
}

// The item, and which of its own that slot is.
ivec2 source_of(int slot)
{
  float rank = float(slot);
  int node = 1;
  int pair = 0;
  do {
    node = descend(node, even_sums(texel_of(node)), rank);
    node = descend(node, odd_sums(texel_of(node)), rank);
  } while (++pair < push_levels / 2);
  return ivec2(node - (1 << (2 * push_levels)), int(rank));
}
