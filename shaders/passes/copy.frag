// Copies pixels one to one, weighted, and with them their depth in the target's own range.
void main()
{
  ivec2 texel = ivec2((screen * 0.5 + 0.5) * vec2(textureSize(colors, 0)));
  out_color = texelFetch(colors, texel, 0) * push_weight;
#ifdef WITH_DEPTH
  float depth = texelFetch(depths, texel, 0).r;
  gl_FragDepth = depth < 1.0 ? depth * push_depth_mapping.x + push_depth_mapping.y : 1.0;
#endif
}
