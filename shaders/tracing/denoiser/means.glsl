// Each signal's guide, as a luminance. On shadow catchers the two diffuse signals hold the share of
// the direct and of the indirect light that arrives, and their guides are those lights' shares.
vec4 guide_means(Guides guides)
{
#ifdef OF_CATCHERS
  vec2 around = around_at(HERE).unshadowed;
  return vec4(guides.catcher > 0.0 ? max(around, 0.0) / (abs((1.0 - CATCHER_PADDING) * around.x + around.y) + 1e-20) : vec2(0.0), 0.0, 0.0);
#else
  return vec4(luminance(guides.direct_diffuse), luminance(guides.indirect_diffuse),
              luminance(guides.direct_specular), luminance(guides.indirect_specular)) / tallies_at(HERE).samples;
#endif
}
