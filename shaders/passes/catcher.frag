// A shadow catcher: black, and as opaque as its shadow is deep.
#include "visibility/ground.glsl"
#ifndef FROM_MAP
#include "surface/point.glsl"
#include "lighting/matte_light.glsl"
#include "lighting/world_shade.glsl"
#endif

void main()
{
#ifdef FROM_MAP
  float darkness = textureLod(ground_darkness, ground_uv(from_eye.xy), 0.0).r;
#else
  Point point = this_point();
  float darkness = darkness_of(matte_luminances(point, world_shade(point)));
#endif
#ifdef FADE_MARGIN
  vec4 clip = frame.view_projection * vec4(from_eye, 1.0);
  vec2 at = clip.xy / clip.w * frame.window.xy + frame.window.zw;
  vec2 fade = smoothstep(0.0, FADE_MARGIN, min(at, 1.0 - at));
  darkness *= fade.x * fade.y;
#endif
  out_color = vec4(0.0, 0.0, 0.0, darkness);
}
