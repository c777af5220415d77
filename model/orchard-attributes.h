// SPDX-License-Identifier: GPL-2.0-only

#pragma once

/** @file What the user has set through ns-3's attributes, and what the module sets around that. */

#include "ns3/attribute.h"
#include "ns3/nstime.h"
#include "ns3/object-base.h"
#include "ns3/type-id.h"

#include <map>
#include <set>
#include <string>

namespace ns3::orchard
{

/**
 * The default that the user gave an attribute with Config::SetDefault, on the command line or in
 * NS_ATTRIBUTE_DEFAULT, even if it equals ns-3's own. Null if the attribute was left alone.
 *
 * @param name in full, as in ns3::ArpCache::MaxRetries
 */
Ptr<const AttributeValue> ChosenDefault(const std::string& name);

/** Every such attribute, by its full name, with its value as text. */
std::map<std::string, std::string> ChosenDefaults();

/** Whether the user left an attribute's default alone, or chose this very value. */
bool AgreesWithChosen(const std::string& name, const std::string& value);

/** Gives attributes other defaults for as long as it lives. */
class ScopedDefaults
{
  public:
    /** @param values as text, by the attributes' full names */
    explicit ScopedDefaults(const std::map<std::string, std::string>& values);
    ~ScopedDefaults();
    ScopedDefaults(const ScopedDefaults&) = delete;
    ScopedDefaults& operator=(const ScopedDefaults&) = delete;

  private:
    std::map<std::string, Ptr<const AttributeValue>> m_before;
};

/** Sets attributes to values that the module derives, unless the user has chosen them. */
class DerivedAttributes
{
  public:
    /** @param spared the short names of attributes to leave alone */
    explicit DerivedAttributes(std::set<std::string> spared = {})
        : m_spared(std::move(spared))
    {
    }

    /**
     * Leaves the attribute alone if the user chose its default, or has changed it since the last
     * call.
     *
     * @param object whose attribute it is
     * @param name the attribute's full name
     * @param value as text
     */
    void Fill(ObjectBase& object, const std::string& name, const std::string& value);

  private:
    std::set<std::string> m_spared;
    std::map<std::pair<const ObjectBase*, std::string>, std::string> m_given;
};

/** The value of an attribute, as text. */
std::string GetAttributeText(const ObjectBase& object, const std::string& name);

/** A value as the text of an attribute, without the rounding of ns-3's own. */
std::string ToAttributeText(const AttributeValue& value);
std::string ToAttributeText(Time time);

/**
 * The subclasses of a type that can be made, by name. The module's own go by what comes before a
 * suffix, as gossip does for ns3::orchard::GossipForwarding, and any other by its type's name.
 */
std::map<std::string, TypeId> FindTypes(TypeId base, const std::string& suffix);

/** One of those, by either name. It aborts, naming the kind, if there is none. */
TypeId FindType(const std::map<std::string, TypeId>& types,
                const std::string& name,
                const char* kind);

} // namespace ns3::orchard
