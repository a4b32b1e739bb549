package main

import "math"

// mackeyGlass returns u = tanh(m − 1) at unit intervals, after the first 1000, where
//
//	dm/dt = 0.2·m(t−17)/(1 + m(t−17)¹⁰) − 0.1·m      m = 1.2 for t ≤ 0
func mackeyGlass(count int) []float64 {
	u := make([]float64, count)
	m := integrateMackeyGlass(dropped + count)
	for n := range u {
		u[n] = math.Tanh(m[dropped+n] - 1)
	}
	return u
}

const dropped = 1000

// integrateMackeyGlass returns m(0), m(1) and so on, by Heun's method with steps of 0.1.
func integrateMackeyGlass(count int) []float64 {
	const perUnit, delay, h = 10, 170, 0.1
	fine := make([]float64, 1, count*perUnit)
	fine[0] = 1.2
	rate := func(k int, m float64) float64 {
		past := fine[max(k-delay, 0)]
		return 0.2*past/(1+math.Pow(past, 10)) - 0.1*m
	}
	for k := range cap(fine) - 1 {
		first := rate(k, fine[k])
		fine = append(fine, fine[k]+h/2*(first+rate(k+1, fine[k]+h*first)))
	}
	m := make([]float64, count)
	for n := range m {
		m[n] = fine[n*perUnit]
	}
	return m
}
