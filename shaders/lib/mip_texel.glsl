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
  return texelFetch(picture, ivec2(centre * (held_size / size)), held);
#endif
}
