// Interference in a film on a surface: the twin of `model/thin_film.py`, which derives it.
// A `film` is its thickness in nanometres, and its index over that of the viewer's side.
#include "lib/constants.glsl"

#define FILM_ORDERS 3
#define FILM_THINNEST 0.1

// A complex number for each of red, green and blue.
struct Phasors {
  vec3 re;
  vec3 im;
};

Phasors phasors(vec3 re, vec3 im)
{
  Phasors z;
  z.re = re;
  z.im = im;
  return z;
}

Phasors phasor_product(Phasors a, Phasors b)
{
  return phasors(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
}

vec3 phasor_power(Phasors z)
{
  return z.re * z.re + z.im * z.im;
}

// (a - b) / (a + b), the form of Fresnel's amplitudes.
Phasors phasor_contrast(Phasors a, Phasors b)
{
  vec3 size = max(phasor_power(phasors(a.re + b.re, a.im + b.im)), 1e-20);
  return phasors((phasor_power(a) - phasor_power(b)) / size, 2.0 * (a.im * b.re - a.re * b.im) / size);
}

// The mean phase factor that each channel sees, for a path difference in micrometres.
Phasors film_mean_phasor(float path)
{
  vec4 turn = TAU * path * vec4(1.6335, 1.7362, 2.2166, 1.816);
  vec4 blur = TAU * path * vec4(0.0698, 0.0977, 0.1115, 0.1319);
  vec4 fade = exp(-0.5 * blur * blur);
  mat4 weights = mat4(vec4(1.0145, 1.1733, 0.0681, -1.2559),
                      vec4(-0.3076, -0.1106, -0.1208, 1.539),
                      vec4(0.0214, -0.0654, 1.1486, -0.1046),
                      vec4(0.0));
  return phasors(((fade * cos(turn)) * weights).xyz, ((fade * sin(turn)) * weights).xyz);
}

// Over a base of complex index n + ik. Where `base_reflectance` is not negative, the base
// reflects that much, and its index gives the phase alone.
vec3 film_reflectance(float cosine, vec2 film, vec3 n, vec3 k, vec3 base_reflectance)
{
  float sin2 = 1.0 - cosine * cosine;
  float index2 = film.y * film.y;
  float inner = sqrt(max(index2 - sin2, 0.0));  // the index times the cosine, in the film
  Phasors base2 = phasors(n * n - k * k, 2.0 * n * k);
  vec3 size = sqrt(phasor_power(phasors(base2.re - sin2, base2.im)));
  Phasors lower = phasors(sqrt(max(0.5 * (size + base2.re - sin2), 0.0)), sqrt(max(0.5 * (size - base2.re + sin2), 0.0)));
  vec3 lost = vec3(0.0);
  for (int wave = 0; wave < 2; wave++) {  // s, then p
    float scale = wave == 0 ? 1.0 : index2;
    float top = (scale * cosine - inner) / max(scale * cosine + inner, 1e-9);
    Phasors upper = phasors(inner * (wave == 0 ? vec3(1.0) : base2.re), inner * float(wave) * base2.im);
    Phasors bottom = phasor_contrast(upper, phasors(scale * lower.re, scale * lower.im));
    vec3 reflected = base_reflectance.r < 0.0 ? phasor_power(bottom) : base_reflectance;
    vec3 factor = -top * sqrt(reflected / max(phasor_power(bottom), 1e-12));
    Phasors q = phasors(factor * bottom.re, factor * bottom.im);
    Phasors term = q;
    vec3 series = vec3(0.5);
    for (int order = 1; order <= FILM_ORDERS; order++) {
      series += phasor_product(term, film_mean_phasor(2e-3 * film.x * inner * float(order))).re;
      term = phasor_product(term, q);
    }
    lost += series * (1.0 - top * top) * (1.0 - reflected) / max(1.0 - phasor_power(q), 1e-6);
  }
  return clamp(1.0 - lost, 0.0, 1.0);
}
