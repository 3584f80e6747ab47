// What the visibility bake found at a point.
#ifdef HAS_SHARP_LAMPS
#include "lighting/visibility.glsl"
#endif

struct Shade {
  vec3 open;  // the share of the world's irradiance that arrives, without its sun's
  vec3 bounce;  // from the ground and the subject, as a white matte surface's radiance
  vec4 mirror;  // their radiance in the specular lobe; w: the share of it that is the world's
  vec4 soft_lamps;  // the share of each soft lamp that is seen
};

Shade unshaded()
{
  Shade shade;
  shade.open = vec3(1.0);
  shade.bounce = vec3(0.0);
  shade.mirror = vec4(0.0, 0.0, 0.0, 1.0);
  shade.soft_lamps = vec4(1.0);
  return shade;
}

float lamp_share(Shade shade, int index, Lamp lamp, Point point, vec3 l)
{
  float share = 1.0;
#ifdef HAS_SHARP_LAMPS
  share = lamp_visibility(lamp, point, l);
#endif
#ifdef HAS_SOFT_LAMPS
  vec4 own = step(abs(shadows.soft_lamps - float(index)), vec4(0.5));
  share = mix(share, dot(own, shade.soft_lamps), dot(own, own));
#endif
  return share;
}
