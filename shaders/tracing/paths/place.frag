// Copies a queue's texture into one part of a taller one.
void main()
{
  out_0 = texelFetch(source, HERE - ivec2(0, push_bottom), 0);
}
