// Copies a queue's texture into one part of a taller one.
void main()
{
  out_0 = source(HERE - ivec2(0, push_bottom));
}
