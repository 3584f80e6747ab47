// The source's first `push_size` texels, or with HALVE their means. A sampler's filter would round up.
vec4 source_at(ivec2 texel)
{
  return texelFetch(source, min(texel, ivec2(push_size) - 1), 0);
}

void main()
{
  ivec2 texel = ivec2((screen * 0.5 + 0.5) * push_size - 0.25);
#ifdef HALVE
  texel = texel / 2 * 2;
  out_color = 0.25 * (source_at(texel) + source_at(texel + ivec2(1, 0)) +
                      source_at(texel + ivec2(0, 1)) + source_at(texel + ivec2(1, 1)));
#else
  out_color = source_at(texel);
#endif
}
