#if defined(SLOW_MIPMAPS) && !defined(GPU_METAL)
// The image's rows, if its levels lie above them as `stacked_levels.py` lays them out, or else 0.
int stacked_rows(sampler2D picture)
{
  int height = textureSize(picture, 0).y;
  int third = 1 << max(findMSB(height) - 1, 0);
  return textureQueryLevels(picture) == 1 && height == 3 * third + 1 ? 2 * third : 0;
}
#endif

ivec2 mip_size(sampler2D picture, int mip)
{
  ivec2 size = textureSize(picture, 0);
#if defined(SLOW_MIPMAPS) && !defined(GPU_METAL)
  size.y = stacked_rows(picture) > 0 ? stacked_rows(picture) : size.y;
#endif
  return max(size >> mip, ivec2(1));
}

// One texel of a mip level, unfiltered. `centre` is in that level's texels, of which it has `size`.
vec4 mip_texel(sampler2D picture, vec2 centre, vec2 size, int mip)
{
#ifdef GPU_METAL
  // Blender's `texelFetch` for Metal reads level 0, whatever it is asked for.
  return textureLod(picture, centre / size, float(mip));
#else
  // Under an anisotropic sampler, some drivers' `textureLod` blurs.
  // A compressed file may hold fewer levels than its size allows; fetching another is undefined.
  int held = min(mip, textureQueryLevels(picture) - 1);
  vec2 held_size = vec2(max(textureSize(picture, 0) >> held, ivec2(1)));
  ivec2 texel = ivec2(centre * (held_size / size));
#  ifdef SLOW_MIPMAPS
  int rows = stacked_rows(picture);
  ivec2 corner = mip > 0 ? ivec2(held_size.x - 2.0 * size.x, rows) : ivec2(0);
  texel = rows > 0 ? corner + ivec2(centre) : texel;
#  endif
  return texelFetch(picture, texel, held);
#endif
}
