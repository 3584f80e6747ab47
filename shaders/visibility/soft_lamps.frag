// Percentage-closer soft shadows (Fernando, 2005) of up to four lamps, at each receiver.
#include "lighting/lamp_irradiance.glsl"
#include "lighting/visibility.glsl"
#include "visibility/bayer.glsl"
#include "visibility/points.glsl"

#define SEARCH_TAPS 12
#define FILTER_TAPS 20
#define GOLDEN_TURN mat2(-0.737369, 0.675490, -0.675490, -0.737369)
#define FARTHEST_BLOCKER 0.6  // of the way to the lamp

// How far before `q` the map's caster lies, along the view's axis. 0 if none does.
float blocker_distance(ShadowView view, vec3 q, bool is_cube)
{
  bool perspective = view.tile.w > 0.0;
  vec2 at = perspective ? q.xy / max(q.z, 1e-20) : q.xy;
  ivec2 texel = ivec2(view.tile.xy + (clamp(at, -1.0, 0.9999) * 0.5 + 0.5) * view.tile.z);
  float depth = texelFetch(shadow_atlas, texel, 0).r;
  float span = view.range.y - view.range.x;
  float z = perspective ? view.range.x * view.range.y / (view.range.y - depth * span) :
                          view.range.x + depth * span;
  bool is_mapped = is_cube || max(abs(at.x), abs(at.y)) < 1.0;
  return is_mapped && depth < 1.0 ? max(q.z - z, 0.0) : 0.0;
}

// The penumbra's radius at a receiver that lies `depth` from the lamp.
float penumbra(Lamp lamp, float blocker, float depth)
{
  return lamp.shadow.w * blocker / (lamp.position.w == SUN ? 1.0 : max(depth - blocker, 0.1 * depth));
}

// The share of the lamp that is seen, and whether its centre is. `phase` turns the taps.
vec2 soft_visibility(Lamp lamp, vec3 place, vec3 n, float phase)
{
  vec3 l;
  lamp_irradiance(lamp, place, l);
  bool is_cube = lamp.shadow.z > 0.0;
  int first = int(lamp.shadow.x);
  ShadowView view = shadow_view(is_cube ? first + cube_face(-l) : first + int(lamp.shadow.y) - 1);
  vec3 from_origin = place + view.eye;
  float depth = dot(from_origin, view.axes[2]);
  float texel = view.range.z * (view.tile.w > 0.0 ? depth : 1.0);
  float slack = push_lift.x - push_lift.y * dot(place, frame.backward.xyz);
  vec3 centre = (from_origin + n * (2.0 * texel + slack)) * view.axes;

  // The taps lie in the receiver's plane, so that it does not shadow itself.
  vec3 across = normalize(cross(l, abs(l.z) < 0.9 ? vec3(0.0, 0.0, 1.0) : vec3(1.0, 0.0, 0.0)));
  vec3 along = cross(l, across);
  float cosine = max(dot(n, l), 0.05);
  across = (across - l * (dot(n, across) / cosine)) * view.axes;
  along = (along - l * (dot(n, along) / cosine)) * view.axes;
  vec2 turn = vec2(cos(6.283185 * phase), sin(6.283185 * phase));
  float shift = fract(7.0 * phase);

  // Only a caster whose penumbra reaches the point counts.
  float reach = penumbra(lamp, view.tile.w > 0.0 ? FARTHEST_BLOCKER * depth : min(depth, view.range.y), depth);
  float own = blocker_distance(view, centre, is_cube);
  vec2 found = vec2(penumbra(lamp, own, depth), float(own > 0.0));
  for (int i = 0; i < SEARCH_TAPS; i++) {
    float share = (float(i) + shift) / float(SEARCH_TAPS);
    float radius = reach * share * sqrt(share);
    turn = GOLDEN_TURN * turn;
    float blocker = blocker_distance(view, centre + (across * turn.x + along * turn.y) * radius, is_cube);
    float width = penumbra(lamp, blocker, depth);
    found += vec2(width, 1.0) * smoothstep(0.5 * radius, radius + 1e-9, width);
  }
  float width = max(found.x / max(found.y, 1e-6), 1.5 * texel);
  float blocked = 0.0;
  for (int i = 0; i < FILTER_TAPS; i++) {
    float radius = width * sqrt((float(i) + shift) / float(FILTER_TAPS));
    turn = GOLDEN_TURN * turn;
    blocked += float(blocker_distance(view, centre + (across * turn.x + along * turn.y) * radius, is_cube) > 0.0);
  }
  return vec2(1.0 - blocked / float(FILTER_TAPS), float(own <= 0.0));
}

void main()
{
  ivec2 texel = ivec2(gl_FragCoord.xy);
  vec4 point = texelFetch(receiver_points, texel, 0);
  float phase = (bayer_rank(texel, 2) + 0.5) / 16.0;
  vec2 seen = soft_visibility(lamps.at[0], point.xyz, normalize(normal_of(point)), phase);
  // Taps pass through walls. Where the world is shut out, so is the rim of a lamp that is outside.
  float open = dot(texelFetch(receiver_sky, texel, 0).rgb, vec3(1.0 / 3.0));
  float most = push_is_outside > 0.0 ? max(seen.y, 20.0 * open - 0.2) : 1.0;
  out_color = push_channel * min(seen.x, most);
}
