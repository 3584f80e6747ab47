// Beer's law, over the way from where the ray began.
vec3 throughput_at(Ray ray, Hit hit)
{
  return ray.throughput * exp(-ray.absorption * max(hit.t - ray.t_min, 0.0));
}

// Russian roulette, for the third surface and on.
float survival(Ray ray, Hit hit)
{
  float throughput = largest(throughput_at(ray, hit));
  bool is_sure = ray.bits < 2 * PATH_BOUNCE || (ray.bits & PATH_STRAIGHT) != 0;
  return is_sure ? float(throughput > 0.0) : min(sqrt(max(throughput, 0.0)), 1.0);
}

// As Cycles's default, so that bounced light makes no specks.
vec3 clamped(vec3 light)
{
  return light * min(30.0 / max(dot(abs(light), vec3(1.0)), 1e-20), 1.0);
}
