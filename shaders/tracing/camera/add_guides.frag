// Adds the guides of a pixel's samples to its sums, or with TALLIES what finds no room beside them.
void main()
{
  ivec2 slots = spans_at(HERE).slots;
  if (slots.x == slots.y) {
    discard;
  }
#ifdef TALLIES
  Tally sum = NO_TALLY;
  sum.samples = push_is_later != 0 ? 0.0 : float(slots.y - slots.x);
  int slot = slots.x;
  do {
    Guides it = guides_at(texel_of(slot));
    Incoming behind = incomings_at(texel_of(slot));
    sum.depth_squared += it.depth * it.depth / max(it.coverage, 1e-9);
    sum.behind_catcher += behind.from_world * (it.catcher / max(average(rays_at(texel_of(slot)).throughput), 1e-9));
  } while (++slot < slots.y);
  write_tally(sum);
#else
  out_0 = out_1 = out_2 = out_3 = out_4 = out_5 = vec4(0.0);
  int slot = slots.x;
  do {
#define ADD(sum, row) sum += row(texel_of(slot));
    ADD(out_0, guides_0) ADD(out_1, guides_1) ADD(out_2, guides_2)
    ADD(out_3, guides_3) ADD(out_4, guides_4) ADD(out_5, guides_5)
  } while (++slot < slots.y);
#endif
}
