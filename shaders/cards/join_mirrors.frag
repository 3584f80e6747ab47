// Rays tell what a lobe sees. How much of a wide one is blocked, the gather tells better: it has no
// noise, weighs by the light, and sees finer things.

void main()
{
  ivec2 texel = ivec2(gl_FragCoord.xy);
  vec4 traced = texelFetch(receiver_mirror, texel, 0);
  vec4 gathered = texelFetch(gathered_mirror, texel, 0);
  float wide = smoothstep(0.2, 0.45, texelFetch(receiver_normals, texel, 0).w);
  float open = mix(traced.a, gathered.a, wide);
  float by_rays = 1.0 - traced.a;
  float unexplained = max(traced.a - open, 0.0);
  vec3 light = traced.rgb * min((1.0 - open) / max(by_rays, 1e-3), 1.0);
  out_color = vec4(light + gathered.rgb * (unexplained / max(1.0 - gathered.a, 1e-3)), open);
}
