// The mean of each pixel's 2 x 2 samples, premultiplied. The colour's alpha is the faint pen's.
float ink_at(ivec2 texel)
{
  vec4 pens_here = texelFetch(pens, texel, 0);
  return max(max(pens_here.r, pens_here.b), pens_here.g * push_color.a);
}

void main()
{
  ivec2 pixels = textureSize(pens, 0) / 2 - push_margin;
  ivec2 texel = 2 * ivec2((screen * 0.5 + 0.5) * vec2(pixels)) + push_margin;
  float ink = 0.25 * (ink_at(texel) + ink_at(texel + ivec2(1, 0)) + ink_at(texel + ivec2(0, 1)) +
                      ink_at(texel + ivec2(1, 1)));
  // Blended in linear light, a dark line would look thinner wherever it lies between two pixels.
  float cover = 1.0 - (1.0 - ink) * (1.0 - ink);
  out_color = vec4(push_color.rgb, 1.0) * cover;
}
