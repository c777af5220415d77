// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-radius-fit.h"

#include <numeric>
#include <valarray>

namespace ns3::orchard
{

namespace
{

using Numbers = std::valarray<double>;

/** The logarithms of the signs, and a constant for the weight. */
constexpr size_t INPUTS = ErrorBudget::SIGNS + 1;
/** The square of a round normal distribution's 95% radius, in variances along an axis. */
constexpr double RADIUS_SQUARE = 5.99;

struct Case
{
    std::array<double, INPUTS> inputs{};
    double pmfSquare = 0; //!< Of the pmf's own radius
    double errorSquare = 0;
};

double
Logistic(double x)
{
    return 1 / (1 + std::exp(-x));
}

/**
 * Adds the gradient of one run's penalty. That has four parts, each with a softened corner: the
 * logarithm of how far a sensor is outside its radius, the share of such sensors beyond a tenth,
 * the logarithm of how far the radii are too wide, and a little for their size.
 */
void
AddGradient(const std::vector<Case>& cases,
            const RadiusTrial& trial,
            const Numbers& parameters,
            Numbers& gradient)
{
    constexpr double SOFTNESS = 0.08;
    const size_t terms = parameters.size() / INPUTS;
    std::vector<double> products;
    std::vector<double> factors;
    std::vector<double> outside;
    double radii = 0;
    double errors = 0;
    for (const Case& one : cases)
    {
        double factor = 1;
        for (size_t k = 0; k < terms; ++k)
        {
            const double* powers = &parameters[k * INPUTS];
            products.push_back(
                std::exp(std::inner_product(one.inputs.begin(), one.inputs.end(), powers, 0.0)));
            factor += products.back();
        }
        factors.push_back(factor);
        outside.push_back(
            Logistic(std::log(one.errorSquare / factor / one.pmfSquare) / 2 / SOFTNESS));
        radii += factor * one.pmfSquare;
        errors += one.errorSquare;
    }
    const double share = std::accumulate(outside.begin(), outside.end(), 0.0) / cases.size();
    const double tooMany = 0.15 * Logistic((share - 0.1) / 0.03);
    const double tooWide =
        trial.strictness * Logistic(std::log(std::sqrt(radii / errors) / trial.widest) / 0.06);
    for (size_t i = 0; i < cases.size(); ++i)
    {
        const double missed = outside[i] * (0.5 + tooMany * (1 - outside[i]) / SOFTNESS);
        const double byLogRadius =
            (0.003 - missed) / cases.size() + tooWide * factors[i] * cases[i].pmfSquare / radii;
        for (size_t k = 0; k < terms; ++k)
        {
            const double byLogProduct = byLogRadius * products[i * terms + k] / factors[i] / 2;
            for (size_t j = 0; j < INPUTS; ++j)
            {
                gradient[k * INPUTS + j] += byLogProduct * cases[i].inputs[j];
            }
        }
    }
}

/** The mean and the standard deviation of each sign's logarithm. */
std::pair<Numbers, Numbers>
MeasureSigns(const std::vector<RadiusTrial>& trials)
{
    Numbers sums(ErrorBudget::SIGNS);
    Numbers squares(ErrorBudget::SIGNS);
    double count = 0;
    for (const RadiusTrial& trial : trials)
    {
        for (const auto& [budget, error] : trial.sensors)
        {
            const Numbers logs = std::log(Numbers(budget.signs.data(), ErrorBudget::SIGNS));
            sums += logs;
            squares += logs * logs;
            ++count;
        }
    }
    const Numbers means = sums / count;
    return {means, std::sqrt(squares / count - means * means + 1e-6)};
}

} // namespace

std::vector<RadiusTerm>
FitRadius(const std::vector<RadiusTrial>& trials, size_t terms, size_t steps)
{
    const auto [means, deviations] = MeasureSigns(trials);
    std::vector<std::vector<Case>> runs;
    for (const RadiusTrial& trial : trials)
    {
        std::vector<Case>& cases = runs.emplace_back();
        for (const auto& [budget, error] : trial.sensors)
        {
            Case one{{}, RADIUS_SQUARE * budget.own.Mean(), error * error + 1e-9};
            for (size_t j = 0; j < ErrorBudget::SIGNS; ++j)
            {
                one.inputs[j] = (std::log(budget.signs[j]) - means[j]) / deviations[j];
            }
            one.inputs.back() = 1;
            cases.push_back(one);
        }
    }

    // Adam's gradient descent. The terms must start unlike, or they would stay alike.
    constexpr double SHRINKAGE = 6e-5;
    Numbers parameters(terms * INPUTS);
    for (size_t i = 0; i < parameters.size(); ++i)
    {
        parameters[i] = i % INPUTS == ErrorBudget::SIGNS ? -1 : 0.2 * std::sin(i * i);
    }
    Numbers velocity(parameters.size());
    Numbers scale(parameters.size());
    for (size_t step = 1; step <= steps; ++step)
    {
        Numbers gradient(parameters.size());
        for (size_t run = 0; run < runs.size(); ++run)
        {
            AddGradient(runs[run], trials[run], parameters, gradient);
        }
        gradient = gradient / (1.0 * runs.size()) + SHRINKAGE * parameters;
        velocity += 0.1 * (gradient - velocity);
        scale += (gradient * gradient - scale) / std::min(1.0 * step, 100.0);
        const double rate = 0.03 * (steps + 1 - step) / steps;
        parameters -= rate * velocity / std::sqrt(scale + 1e-16);
    }

    std::vector<RadiusTerm> fitted(terms);
    for (size_t k = 0; k < terms; ++k)
    {
        double logWeight = parameters[k * INPUTS + ErrorBudget::SIGNS];
        for (size_t j = 0; j < ErrorBudget::SIGNS; ++j)
        {
            // The weight makes up for the rounding.
            fitted[k].powers[j] =
                std::round(100 * parameters[k * INPUTS + j] / deviations[j]) / 100;
            logWeight -= fitted[k].powers[j] * means[j];
        }
        fitted[k].weight = std::exp(logWeight);
    }
    return fitted;
}

} // namespace ns3::orchard
