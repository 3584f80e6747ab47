// The picture: emission, and each guide times its denoised ratio.
void main()
{
  ivec2 pixel = HERE + push_shift;
  Guides guides = guide_sums_at(pixel);
  Tally tally = tallies_at(pixel);
  mat4 ratios = signals_at(pixel).ratios;
  vec4 color = vec4(guides.emission + guides.direct_diffuse * ratios[0].rgb + guides.indirect_diffuse * ratios[1].rgb +
                    guides.direct_specular * ratios[2].rgb + guides.indirect_specular * ratios[3].rgb, guides.alpha);
#ifdef HAS_CATCHERS
  vec2 shares = catcher_means_at(pixel).means.xy;
  ratios = catcher_signals_at(pixel).ratios;
  // Where no path found any light, there is no shadow either.
  float shadow = clamp(dot(shares, 1.0 - vec2(ratios[0].r, ratios[1].r)), 0.0, 1.0);
  vec2 in_picture = frame.window.xy * ((2.0 * vec2(pixel) + 1.0) / vec2(camera.size) - 1.0) + frame.window.zw;
  vec2 fade = smoothstep(0.0, 1.0, min(in_picture, 1.0 - in_picture) / max(camera.fade_margin, 1e-9));
  shadow *= camera.fade_margin > 0.0 ? fade.x * fade.y : 1.0;
  color += camera.shows_world ? vec4(tally.behind_catcher * (1.0 - shadow), guides.catcher) : vec4(0.0, 0.0, 0.0, guides.catcher * shadow);
#endif
  out_0 = clamp(finite_or_zero(color / tally.samples), -push_ceiling, push_ceiling);
}
