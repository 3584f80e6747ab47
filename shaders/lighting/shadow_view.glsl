// One tile of the shadow atlas. `render/shadows/views.py` lays out `shadow_views`.

struct ShadowView {
  mat3 axes;  // right and up over the half extent, and forward
  vec3 eye;  // the camera, from the view's origin
  vec4 tile;  // corner and edge in texels; w: 1 in perspective
  vec4 range;  // near, far, a texel's size (at depth 1, in perspective)
};

ShadowView shadow_view(int index)
{
  vec4 right = texelFetch(shadow_views, ivec2(0, index), 0);
  vec4 up = texelFetch(shadow_views, ivec2(1, index), 0);
  vec4 ahead = texelFetch(shadow_views, ivec2(2, index), 0);
  ShadowView view;
  view.axes = mat3(right.xyz, up.xyz, ahead.xyz);
  view.eye = frame.eye.xyz - vec3(right.w, up.w, ahead.w);
  view.tile = texelFetch(shadow_views, ivec2(3, index), 0);
  view.range = texelFetch(shadow_views, ivec2(4, index), 0);
  return view;
}
