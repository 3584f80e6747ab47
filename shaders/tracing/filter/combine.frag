// The picture: emission, and each guide times its filtered ratio.
void main()
{
#define OWN(sums) texelFetch(sums, ivec2(gl_FragCoord.xy), 0)
  vec3 reflected = OWN(guide_0).rgb * OWN(signal_0).rgb + OWN(guide_1).rgb * OWN(signal_1).rgb +
                   OWN(guide_2).rgb * OWN(signal_2).rgb + OWN(guide_3).rgb * OWN(signal_3).rgb;
  out_color = (OWN(emission) + vec4(reflected, 0.0)) / OWN(counts).w;
}
