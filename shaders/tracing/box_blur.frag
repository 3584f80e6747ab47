// The mean of a row of pixels: `push_line` holds its direction, and how far it reaches each way.
void main()
{
  vec4 sum = vec4(0.0);
  int tap = -push_line.z;
  do {
    sum += source(clamp(HERE + tap * push_line.xy, ivec2(0), push_size - 1));
  } while (++tap <= push_line.z);
  out_0 = sum / float(2 * push_line.z + 1);
}
