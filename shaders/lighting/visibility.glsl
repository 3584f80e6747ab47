// Looks a point up in the shadow atlas.
#include "lighting/shadow_view.glsl"

// Lengths are in texels of the map. Most follow from the filter. The empirical ones have no
// derivation, and are held by the tests of acne and leaks in `tests/render/test_lamps.py`.
#define LIFT_FLAT 0.5  // half a texel: where a texel's depth was taken
#define LIFT_SLOPE 1.7  // times the slope's sine: the filter reaches 1.5 texels, and more diagonally
#define LIFT_TERMINATOR 24.0  // empirical: the most that a facet turned from the lamp is lifted
#define TERMINATOR_RAMP 250.0  // which it reaches about 5 degrees past the terminator
#define STEP_ASIDE 2.0  // the filter's width
#define THIN_WALL 2.0  // a nearer occluder than this may be missed by some of the filter's taps
#define WALL_SLOPE 16.0  // empirical: depths that spread further under the filter are an outline
#define CASCADE_REACH 0.95  // leaves room for the lift and the filter

int cube_face(vec3 direction)
{
  vec3 size = abs(direction);
  if (size.x >= size.y && size.x >= size.z) {
    return direction.x > 0.0 ? 0 : 1;
  }
  if (size.y >= size.z) {
    return direction.y > 0.0 ? 2 : 3;
  }
  return direction.z > 0.0 ? 4 : 5;
}

// The finest of a sun's cascades that holds the point. The last one holds everything.
int finest_cascade(int first, int count, vec3 from_eye)
{
#ifndef FOR_ANY_VIEW
  for (int index = first; index < first + count - 1; index++) {
    ShadowView view = shadow_view(index);
    vec2 across = abs(((from_eye + view.eye) * view.axes).xy);
    if (max(across.x, across.y) < CASCADE_REACH) {
      return index;
    }
  }
#endif
  return first + count - 1;
}

vec3 shadow_row(ivec2 middle)
{
  return vec3(texelFetch(shadow_atlas, middle - ivec2(1, 0), 0).r,
              texelFetch(shadow_atlas, middle, 0).r,
              texelFetch(shadow_atlas, middle + ivec2(1, 0), 0).r);
}

// A box two texels wide. It evens out the 2 x 2 dither of translucent casters exactly.
vec3 box_weights(float offset)
{
  return vec3(0.25 - 0.5 * offset, 0.5, 0.25 + 0.5 * offset);
}

vec3 linear_weights(float offset)
{
  return vec3(max(-offset, 0.0), 1.0 - abs(offset), max(offset, 0.0));
}

float lamp_visibility(Lamp lamp, Point point, vec3 l)
{
  int first = int(lamp.shadow.x);
  int count = int(lamp.shadow.y);
  if (count == 0) {
    return 1.0;
  }
  ShadowView view = shadow_view(lamp.shadow.z > 0.0 ? first + cube_face(-l) :
                                                      finest_cascade(first, count, point.from_eye));
  bool perspective = view.tile.w > 0.0;
  vec3 from_origin = point.from_eye + view.eye;
  float texel = view.range.z * (perspective ? dot(from_origin, view.axes[2]) : 1.0);

  // Lift the point until the filter clears its own triangle. A facet that smooth shading lights
  // although it faces away needs more, to clear its neighbour.
  float cosine = dot(point.face_normal, l);
  float lift = LIFT_FLAT + LIFT_SLOPE * sqrt(max(1.0 - cosine * cosine, 0.0)) +
               clamp(-TERMINATOR_RAMP * cosine, 0.0, LIFT_TERMINATOR);
  lift += (lamps.count.y - lamps.count.z * dot(point.from_eye, frame.backward.xyz)) / max(texel, 1e-20);
  // Towards the camera there is always free space: a step that way leaves inside corners.
  vec3 aside = point.view - point.face_normal * dot(point.view, point.face_normal);
  vec3 q = (from_origin + (point.face_normal * lift + aside * STEP_ASIDE) * texel) * view.axes;

  float near_plane = view.range.x;
  float far_plane = view.range.y;
  float depth_per_metre = 1.0 / (far_plane - near_plane);
  float depth = (q.z - near_plane) * depth_per_metre;
  if (perspective) {
    q.xy /= q.z;
    depth *= far_plane / q.z;
    depth_per_metre *= near_plane * far_plane / (q.z * q.z);
  }
  if (max(abs(q.x), abs(q.y)) > 1.0 || (perspective && q.z <= 0.0)) {
    return 1.0;
  }
  depth = min(depth, 1.0) - 4e-7;  // the depth buffer's rounding

  vec2 at = clamp((q.xy * 0.5 + 0.5) * view.tile.z, 1.0, view.tile.z - 1.001);
  vec2 offset = fract(at) - 0.5;
  ivec2 middle = ivec2(view.tile.xy) + ivec2(at);
  mat3 clearance = mat3(shadow_row(middle - ivec2(0, 1)) - depth,
                        shadow_row(middle) - depth,
                        shadow_row(middle + ivec2(0, 1)) - depth);

  // Just behind a thin wall some texels see the wall farther away than the point, and would leak.
  // The wall's interpolated depth is exact there.
  float gap = dot(linear_weights(offset.x), clearance * linear_weights(offset.y));
  if (gap < 0.0 && gap > -THIN_WALL * texel * depth_per_metre) {
    vec3 nearest = min(min(clearance[0], clearance[1]), clearance[2]);
    if (min(min(nearest.x, nearest.y), nearest.z) > -WALL_SLOPE * texel * depth_per_metre) {
      return 0.0;
    }
  }
  mat3 lit = mat3(step(0.0, clearance[0]), step(0.0, clearance[1]), step(0.0, clearance[2]));
  float share = dot(box_weights(offset.x), lit * box_weights(offset.y));
  return share * smoothstep(0.08, 0.25, share);  // one stray texel past an outline is a leak
}
