// Each pixel from its 2 x 2 samples: the filter gives their mean, or their value at `shift`.
void main()
{
  vec2 size = vec2(textureSize(samples, 0));
  vec2 middle = 2.0 * floor((screen * 0.5 + 0.5) * size * 0.5) + 1.0;
  out_color = textureLod(samples, (middle + push_shift) / size, 0.0) * push_weight;
}
