// Copies the cards for look-ups without a filter. A texel becomes the mean of those around it that
// lie near it, which evens out seams, and an outline grows by one texel.

ivec2 neighbour(int cell)
{
  ivec2 texel = ivec2(gl_FragCoord.xy) + ivec2(cell % 3, cell / 3) - 1;
  return clamp(texel, ivec2(0), textureSize(receiver_points, 0) - 1);
}

void main()
{
  ivec2 source = neighbour(4);
  vec4 point = texelFetch(receiver_points, source, 0);
  int cell = 0;
  do {
    source = point.w < 0.0 ? neighbour(cell) : source;
    point = texelFetch(receiver_points, source, 0);
  } while (++cell < 9);

  vec4 sum = vec4(0.0);
  float total = 1e-6;
  cell = 0;
  do {
    vec4 other = texelFetch(receiver_points, neighbour(cell), 0);
    float weight = float(other.w >= 0.0 && distance(other.xyz, point.xyz) < 3.0 * push_texel_width);
    sum += weight * texelFetch(firsts, neighbour(cell), 0);
    total += weight;
  } while (++cell < 9);
  out_color = sum / total;
  if (push_has_depth > 0) {
    // Where there is nothing, it is as far from the card's camera as it can be.
    float farthest = float(2 * source.y >= textureSize(receiver_points, 0).y);
    out_color.a = point.w < 0.0 ? farthest : texelFetch(firsts, source, 0).a;
  }
}
