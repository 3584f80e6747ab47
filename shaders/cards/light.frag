// Lights the cards, as if all were matte.
#include "cards/blockers.glsl"
#include "cards/shades.glsl"
#include "lighting/matte_light.glsl"
#include "visibility/points.glsl"

void main()
{
  ivec2 texel = ivec2(gl_FragCoord.xy);
  vec4 packed_place = texelFetch(receiver_points, texel, 0);
  Point point;
  point.from_eye = packed_place.xyz;
  point.normal = normalize(normal_of(packed_place));
  point.face_normal = point.normal;
  point.view = point.normal;
  vec4 finish = texelFetch(receiver_finish, texel, 0);
  vec4 seen = texelFetch(receiver_sky, texel, 0);
  Shade shade = unshaded();
#ifdef HAS_SOFT_LAMPS
  shade.soft_lamps = texelFetch(receiver_lamps, texel, 0);
#endif

  vec3 whole = environment_diffuse(point.normal);
  float ground = texelFetch(receiver_extra, texel, 0).x;
  vec3 light = whole * seen.rgb + shadows.ground.rgb * ground;
  light += blockers_light(point.from_eye, point.normal, finish, seen, ground) * seen.a;
  vec4 own = step(abs(vec4(0.0, 1.0, 2.0, 3.0) - float(texel.x / int(shadows.cards.x))), vec4(0.5));
  out_second = vec4(encoded_shade(light, whole), dot(in_cards(point.from_eye, 1.0).depth, own));

  vec3 unshadowed = vec3(0.0);
  add_matte_lamps(point, shade, light, unshadowed);
  out_first = vec4(in_units(finish.rgb * light + texelFetch(card_glow, texel, 0).rgb), 1.0 - seen.a);
}
