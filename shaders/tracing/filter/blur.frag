// One level of an edge-avoiding a-trous filter (Dammertz and others 2010), steered by variance
// (Schied and others 2017). Each lane of a vec4 is one signal. A signal is a sum of ratios and, in
// w, of their weights.

vec4 ratios_of(mat4 signals)
{
  return vec4(0.2126, 0.7152, 0.0722, 0.0) * signals /
         max(vec4(signals[0].w, signals[1].w, signals[2].w, signals[3].w), 1e-9);
}

mat4 signals_at(ivec2 texel)
{
  return mat4(texelFetch(signal_0, texel, 0), texelFetch(signal_1, texel, 0),
              texelFetch(signal_2, texel, 0), texelFetch(signal_3, texel, 0));
}

// In the camera's space.
vec3 position_of(ivec2 texel, float depth)
{
  return vec3((vec2(texel) * window.xy + window.zw) * (perspective > 0.0 ? depth : 1.0), -depth);
}

void main()
{
  ivec2 texel = ivec2(gl_FragCoord.xy);
  ivec2 last = textureSize(geometry, 0) - 1;
  vec4 own = texelFetch(geometry, texel, 0);  // normal and depth
  vec4 gloss = texelFetch(glosses, texel, 0);  // roughness, signature, its weight, the reflection's radius
  vec4 variance = texelFetch(variances, texel, 0);
  mat4 sum = signals_at(texel);
  vec4 ratio = ratios_of(sum);
  vec4 has_ratio = step(1e-3, vec4(sum[0].w, sum[1].w, sum[2].w, sum[3].w));
  vec3 position = position_of(texel, own.w);
  float pixel = max(abs(window.x * (perspective > 0.0 ? own.w : 1.0)), 1e-12);
  float step_size = float(stride);
  vec4 reach = vec4(1.0, 1.0, 1.0, exp(-step_size * step_size / (gloss.w * gloss.w)));
  vec4 total = vec4(1.0);
  vec4 variance_sum = variance;
  for (int i = 0; i < 8; i++) {
    int tap = i < 4 ? i : i + 1;
    ivec2 offset = ivec2(tap % 3 - 1, tap / 3 - 1);
    ivec2 other = texel + stride * offset;
    bool inside = all(equal(other, clamp(other, ivec2(0), last)));
    other = clamp(other, ivec2(0), last);
    vec4 theirs = texelFetch(geometry, other, 0);
    vec4 their_gloss = texelFetch(glosses, other, 0);
    vec4 their_variance = texelFetch(variances, other, 0);
    mat4 signals = signals_at(other);
    inside = inside && any(notEqual(theirs.xyz, vec3(0.0)));
    vec3 turn = theirs.xyz - own.xyz;
    float lift = dot(own.xyz + 0.5 * turn, position_of(other, theirs.w) - position) / (pixel * (plane.x + plane.y * step_size));
    float mirrored = abs(their_gloss.y - gloss.y) * min(their_gloss.z, gloss.z) + plane.z * abs(their_gloss.x - gloss.x);
    vec4 apart = ratios_of(signals) - ratio;
    apart *= has_ratio * inversesqrt(variance + their_variance + 1e-6) * strictness;
    vec4 weight = reach * exp2(-(abs(apart) + min(lift * lift, 100.0) + dot(turn, turn) * creases + vec4(0.0, 0.0, mirrored, mirrored))) * (inside ? (offset.x * offset.y == 0 ? 0.6 : 0.36) : 0.0);
    sum = sum + mat4(signals[0] * weight.x, signals[1] * weight.y, signals[2] * weight.z, signals[3] * weight.w);
    variance_sum += their_variance * weight * weight;
    total += weight;
  }
  out_0 = sum[0] / total.x;
  out_1 = sum[1] / total.y;
  out_2 = sum[2] / total.z;
  out_3 = sum[3] / total.w;
  out_variance = variance_sum / (total * total);
}
