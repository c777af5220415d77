// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-outline-file.h"
#include "orchard-text-file.h"

#include "ns3/orchard-csv-writer.h"

#include <algorithm>
#include <complex>

namespace ns3::orchard
{

std::vector<Column>
WithCoordinates(const std::vector<Column>& others)
{
    std::vector<Column> columns{KnownColumn("x"),
                                KnownColumn("y"),
                                KnownColumn("lat"),
                                KnownColumn("lon")};
    columns.insert(columns.end(), others.begin(), others.end());
    return columns;
}

bool
HasCoordinates(const Table& table, bool degrees)
{
    return degrees ? table.Has(COLUMN_LATITUDE) && table.Has(COLUMN_LONGITUDE)
                   : table.Has(COLUMN_X) && table.Has(COLUMN_Y);
}

bool
ChooseCoordinates(Table& table, bool preferDegrees)
{
    const bool inDegrees = table.IsChosen(COLUMN_LATITUDE) || table.IsChosen(COLUMN_LONGITUDE);
    const bool inMeters = table.IsChosen(COLUMN_X) || table.IsChosen(COLUMN_Y);
    const bool wanted = inDegrees != inMeters ? inDegrees : preferDegrees;
    const bool degrees = HasCoordinates(table, wanted) ? wanted : !wanted;
    table.Ignore(degrees ? COLUMN_X : COLUMN_LONGITUDE);
    table.Ignore(degrees ? COLUMN_Y : COLUMN_LATITUDE);
    return degrees;
}

std::optional<Point>
ReadCoordinates(const Table& table, size_t row, bool degrees)
{
    const size_t x = degrees ? COLUMN_LONGITUDE : COLUMN_X;
    const size_t y = degrees ? COLUMN_LATITUDE : COLUMN_Y;
    if (table.Text(row, x).empty() && table.Text(row, y).empty())
    {
        return std::nullopt;
    }
    return Point{table.Number(row, x), table.Number(row, y)};
}

LocalFrame
FrameAround(const std::vector<Point>& degrees)
{
    Point corner = degrees.front();
    for (Point p : degrees)
    {
        if (std::remainder(p.x - corner.x, 360) < 0) // Also across the 180th meridian
        {
            corner.x = p.x;
        }
        corner.y = std::min(corner.y, p.y);
    }
    return {{corner.y, corner.x}};
}

std::function<Point(Point)>
FitProjection(const std::vector<Point>& own, const std::vector<Point>& meters)
{
    // As complex numbers, meters = a + b own + c conj(own). The last part is for the projections
    // that stretch north and east differently.
    using Complex = std::complex<double>;
    Complex from;
    Complex to;
    for (size_t i = 0; i < own.size(); ++i)
    {
        from += Complex(own[i].x, own[i].y) / (1.0 * own.size());
        to += Complex(meters.at(i).x, meters.at(i).y) / (1.0 * own.size());
    }
    double norm = 0;
    Complex square;
    Complex along;
    Complex across;
    for (size_t i = 0; i < own.size(); ++i)
    {
        const Complex z = Complex(own[i].x, own[i].y) - from;
        const Complex w = Complex(meters[i].x, meters[i].y) - to;
        norm += std::norm(z);
        square += z * z;
        along += w * std::conj(z);
        across += w * z;
    }
    const double determinant = norm * norm - std::norm(square);
    const Complex b = (along * norm - across * std::conj(square)) / determinant;
    const Complex c = (across * norm - along * square) / determinant;
    constexpr double TOLERATED_STRETCH = 0.002; // UTM has up to 0.001
    if (std::fabs(std::abs(b) - 1) + std::abs(c) < TOLERATED_STRETCH)
    {
        return nullptr;
    }
    return [=](Point point) {
        const Complex z = Complex(point.x, point.y) - from;
        const Complex w = to + b * z + c * std::conj(z);
        return Point{w.real(), w.imag()};
    };
}

void
CheckExtent(const std::string& path, const Bounds& bounds)
{
    const double extent = std::max(bounds.Width(), bounds.Height());
    if (!(extent <= MAX_EXTENT))
    {
        throw FileError(path,
                        "the positions span " + FormatNumber(extent / 1000, 0) +
                            " km, and the limit is 50 km; look for a mistyped coordinate");
    }
    if (extent > 0 && extent < 0.1)
    {
        throw FileError(path,
                        "the positions span less than 0.1 m; if they are degrees, the nodes and "
                        "the outline need columns named lat and lon, or --columns=lon=X,lat=Y");
    }
}

void
CheckArea(const std::string& path, const Field& field)
{
    const double hectares = field.GetArea() / 1e4;
    if (hectares > MAX_HECTARES + 0.5)
    {
        throw FileError(path,
                        "the field spans " + FormatNumber(hectares, 0) + " ha, and the limit is " +
                            FormatNumber(MAX_HECTARES) +
                            " ha; look for a wrong unit or a mistyped coordinate");
    }
}

} // namespace ns3::orchard
