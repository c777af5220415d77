// SPDX-License-Identifier: GPL-2.0-only

#include "orchard-attributes.h"

#include "ns3/abort.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/pointer.h"
#include "ns3/string.h"

#include <charconv>
#include <cstdlib>

namespace ns3::orchard
{

namespace
{

std::pair<TypeId, size_t>
LocateAttribute(const std::string& name)
{
    const size_t cut = name.rfind("::");
    const TypeId type = TypeId::LookupByName(name.substr(0, cut));
    size_t index = 0;
    while (index < type.GetAttributeN() && type.GetAttribute(index).name != name.substr(cut + 2))
    {
        ++index;
    }
    NS_ABORT_MSG_IF(index == type.GetAttributeN(), "There is no attribute " << name);
    return {type, index};
}

Ptr<const AttributeValue>
ChosenValueOf(const std::string& name, const TypeId::AttributeInformation& attribute)
{
    const char* variable = std::getenv("NS_ATTRIBUTE_DEFAULT");
    const std::string list = ";" + std::string(variable ? variable : "") + ";";
    if (const size_t at = list.find(";" + name + "="); at != std::string::npos)
    {
        const size_t from = at + name.size() + 2;
        return attribute.checker->CreateValidValue(
            StringValue(list.substr(from, list.find(';', from) - from)));
    }
    // Config::SetDefault replaces the pointer, whatever the value.
    return attribute.initialValue == attribute.originalInitialValue ? Ptr<const AttributeValue>()
                                                                    : attribute.initialValue;
}

/** ns-3 would give the address of an object, such as a random variable, which says nothing. */
std::string
DescribeValue(const AttributeValue& value, const Ptr<const AttributeChecker>& checker)
{
    const auto* pointer = dynamic_cast<const PointerValue*>(&value);
    if (!pointer || !pointer->GetObject())
    {
        return value.SerializeToString(checker);
    }
    const TypeId type = pointer->GetObject()->GetInstanceTypeId();
    std::string text = type.GetName();
    for (size_t i = 0; i < type.GetAttributeN(); ++i)
    {
        StringValue member;
        pointer->GetObject()->GetAttributeFailSafe(type.GetAttribute(i).name, member);
        text += (i == 0 ? "[" : "|") + type.GetAttribute(i).name + "=" + member.Get();
    }
    return type.GetAttributeN() == 0 ? text : text + "]";
}

} // namespace

Ptr<const AttributeValue>
ChosenDefault(const std::string& name)
{
    const auto [type, index] = LocateAttribute(name);
    return ChosenValueOf(name, type.GetAttribute(index));
}

bool
AgreesWithChosen(const std::string& name, const std::string& value)
{
    const auto chosen = ChosenDefault(name);
    if (!chosen || value.empty())
    {
        return !chosen;
    }
    const auto [type, index] = LocateAttribute(name);
    const auto given = type.GetAttribute(index).checker->CreateValidValue(StringValue(value));
    return given && ToAttributeText(*given) == ToAttributeText(*chosen);
}

ScopedDefaults::ScopedDefaults(const std::map<std::string, std::string>& values)
{
    for (const auto& [name, value] : values)
    {
        const auto [type, index] = LocateAttribute(name);
        m_before[name] = type.GetAttribute(index).initialValue;
        Config::SetDefault(name, StringValue(value));
    }
}

ScopedDefaults::~ScopedDefaults()
{
    for (const auto& [name, value] : m_before)
    {
        auto [type, index] = LocateAttribute(name);
        type.SetAttributeInitialValue(index, value);
    }
}

std::string
ToAttributeText(const AttributeValue& value)
{
    if (const auto* number = dynamic_cast<const DoubleValue*>(&value))
    {
        char text[32];
        return {text, std::to_chars(text, std::end(text), number->Get()).ptr};
    }
    const auto* time = dynamic_cast<const TimeValue*>(&value);
    return time ? ToAttributeText(time->Get()) : value.SerializeToString(nullptr);
}

std::string
ToAttributeText(Time time)
{
    return std::to_string(time.GetNanoSeconds()) + "ns";
}

std::map<std::string, std::string>
ChosenDefaults()
{
    std::map<std::string, std::string> chosen;
    for (uint32_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        const TypeId type = TypeId::GetRegistered(i);
        for (size_t j = 0; j < type.GetAttributeN(); ++j)
        {
            const auto attribute = type.GetAttribute(j);
            const std::string name = type.GetName() + "::" + attribute.name;
            if (const auto value = ChosenValueOf(name, attribute))
            {
                chosen[name] = DescribeValue(*value, attribute.checker);
            }
        }
    }
    return chosen;
}

std::string
GetAttributeText(const ObjectBase& object, const std::string& name)
{
    StringValue value;
    object.GetAttribute(name, value);
    return value.Get();
}

void
DerivedAttributes::Fill(ObjectBase& object, const std::string& name, const std::string& value)
{
    const std::string own = name.substr(name.rfind(':') + 1);
    const auto given = m_given.find({&object, own});
    const bool untouched = given == m_given.end() ? !ChosenDefault(name)
                                                  : given->second == GetAttributeText(object, own);
    if (untouched && m_spared.count(own) == 0)
    {
        object.SetAttribute(own, StringValue(value));
        m_given[{&object, own}] = GetAttributeText(object, own);
    }
}

std::map<std::string, TypeId>
FindTypes(TypeId base, const std::string& suffix)
{
    const std::string prefix = "ns3::orchard::";
    std::map<std::string, TypeId> types;
    for (uint32_t i = 0; i < TypeId::GetRegisteredN(); ++i)
    {
        const TypeId type = TypeId::GetRegistered(i);
        if (!type.HasConstructor() || !type.IsChildOf(base))
        {
            continue;
        }
        std::string name = type.GetName();
        if (const size_t end = name.rfind(suffix); name.rfind(prefix, 0) == 0 && end != name.npos)
        {
            name = name.substr(prefix.size(), end - prefix.size());
            name[0] = static_cast<char>(std::tolower(name[0]));
        }
        types.emplace(name, type);
    }
    return types;
}

TypeId
FindType(const std::map<std::string, TypeId>& types, const std::string& name, const char* kind)
{
    for (const auto& [shortName, type] : types)
    {
        if (name == shortName || name == type.GetName())
        {
            return type;
        }
    }
    NS_FATAL_ERROR("There is no "
                   << kind << " named " << name
                   << ": give it a TypeId with AddConstructor, and NS_OBJECT_ENSURE_REGISTERED");
}

} // namespace ns3::orchard
