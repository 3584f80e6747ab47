// The depths of a pair's two surfaces. Where there is none, every place is before and behind it.
#include "cards/cards.glsl"

void main()
{
  ivec2 texel = ivec2(gl_FragCoord.xy);
  int texels = int(shadows.cards.x);
  vec4 own = step(abs(vec4(0.0, 1.0, 2.0, 3.0) - float(texel.x / texels)), vec4(0.5));
  vec4 front = texelFetch(receiver_points, texel, 0);
  vec4 back = texelFetch(receiver_points, texel + ivec2(0, texels), 0);
  vec2 depths = vec2(dot(in_cards(front.xyz, 1.0).depth, own), dot(in_cards(back.xyz, 1.0).depth, own));
  out_color = vec4(min(front.w, back.w) < 0.0 ? vec2(-1e3, 1e3) : depths, 0.0, 0.0);
}
